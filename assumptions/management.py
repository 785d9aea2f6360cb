"""The insurer's rules: its target rate and its profit sharing."""

from __future__ import annotations

import math
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, StrictBool, model_validator

from assumptions.support.errors import InputError
from assumptions.support.ranges import INTEREST_RATE, SHARE, WHOLE_TERM, Range
from assumptions.support.sections import Section, require_sum_of_one

Share = Annotated[float, SHARE]
SPREAD = Range(-0.05, 0.05, fraction=True)
PPB_LEVEL = Range(0, 0.5, fraction=True)
YEARLY_RETURN = Range(-1, 1, fraction=True)


class Weights(Section):
    @model_validator(mode="after")
    def _sum_to_one(self) -> Self:
        require_sum_of_one(self.model_dump().values())
        return self


class Blend(Weights):
    """Weights on the mean `tenor`-year rate, the one-year rate and last year's index returns."""

    rate: Share = 0.0
    short_rate: Share = 0.0
    equity: Share = 0.0
    property: Share = 0.0


class LastReturns(Section):
    """The returns of the year before the valuation date, for the first year's blend."""

    equity: Annotated[float, YEARLY_RETURN] | None = None
    property: Annotated[float, YEARLY_RETURN] | None = None


def _rate_or_path(given: Any) -> Any:
    if isinstance(given, list | tuple):
        if not given:
            raise InputError.of("", "products.empty_path")
        return given
    return given if given is None else (INTEREST_RATE.check(given),)


class ExpectedRate(Section):
    """Taux attendu: what policyholders could get elsewhere, which drives dynamic lapses.

    `fixed` is one rate, or one for each year with the last carrying on. It replaces the market's.
    """

    tenor: Annotated[int, WHOLE_TERM] = 10
    years: Annotated[int, WHOLE_TERM] = 1
    history: tuple[Annotated[float, INTEREST_RATE], ...] = ()
    weights: Blend = Blend(rate=1.0)
    last_returns: LastReturns = LastReturns()
    fixed: Annotated[
        tuple[Annotated[float, INTEREST_RATE], ...] | None, BeforeValidator(_rate_or_path)
    ] = None
    spread: Annotated[float, SPREAD] = 0.0


class TargetRate(ExpectedRate):
    """Taux cible: the rate that the insurer aims to credit.

    It stays within `largest_change` of last year's target, which for the first year is `last`.
    """

    largest_change: Annotated[float, Range(0, 0.1, fraction=True)] | None = None
    last: Annotated[float, INTEREST_RATE] | None = None

    @property
    def has_own_base(self) -> bool:
        """Otherwise it starts from the expected rate, before that rate's spread."""
        return bool(self.model_fields_set - {"spread", "largest_change", "last"})


class ProfitSharing(Section):
    """Participation aux benefices. The legal shares are those of article A132-11.

    `ppb_floor` and `ppb_cap` are shares of the opening reserves. `ppb_look_ahead` is in years.
    """

    legal_minimum: StrictBool = True
    smoothing: StrictBool = True
    financial_share: Share = 0.85
    technical_share: Share = 0.90
    carry_forward: Literal["before-guarantee", "after-guarantee"] = "before-guarantee"
    gains_limit: Share = 1.0
    margin_floor: Annotated[float, Range(-0.1, 0.1, fraction=True)] = 0.0
    ppb_floor: Annotated[float, PPB_LEVEL] = 0.0
    ppb_cap: Annotated[float, PPB_LEVEL] | None = None
    ppb_look_ahead: Annotated[int, Range(0, 8, whole=True)] = 0

    @model_validator(mode="after")
    def _floor_is_under_cap(self) -> Self:
        if self.ppb_floor > self.largest_ppb:
            raise InputError.of("ppb_floor", "products.floor_over_cap")
        return self

    @property
    def caps_ppb(self) -> bool:
        return self.ppb_cap is not None

    @property
    def largest_ppb(self) -> float:
        return math.inf if self.ppb_cap is None else self.ppb_cap

    @property
    def carries_after_guarantee(self) -> bool:
        return self.carry_forward == "after-guarantee"
