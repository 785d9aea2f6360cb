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
    """The weights of a benchmark rate. They sum to 1."""

    rate: Share = 0.0
    """The weight of the mean `tenor`-year rate."""
    short_rate: Share = 0.0
    """The weight of the one-year rate."""
    equity: Share = 0.0
    """The weight of last year's total return on equity."""
    property: Share = 0.0
    """The weight of last year's total return on property."""


class LastReturns(Section):
    """The returns of the year before the valuation date, for the first year's blend."""

    equity: Annotated[float, YEARLY_RETURN] | None = None
    """The total return on equity in the year before the valuation date."""
    property: Annotated[float, YEARLY_RETURN] | None = None
    """The same for property."""


def _rate_or_path(given: Any) -> Any:
    if isinstance(given, list | tuple):
        if not given:
            raise InputError.of("", "products.empty_path")
        return given
    return given if given is None else (INTEREST_RATE.check(given),)


class ExpectedRate(Section):
    """Taux attendu: what policyholders could get elsewhere, which drives dynamic lapses."""

    tenor: Annotated[int, WHOLE_TERM] = 10
    """The term in years of the zero-coupon rate that is followed."""
    years: Annotated[int, WHOLE_TERM] = 1
    """The number of year ends over which that rate is averaged."""
    history: tuple[Annotated[float, INTEREST_RATE], ...] = ()
    """That rate at the year ends before the valuation date, newest first."""
    weights: Blend = Blend(rate=1.0)
    """A blend of that rate with the one-year rate and index returns. They sum to 1."""
    last_returns: LastReturns = LastReturns()
    """Last year's index returns, which the first year of a blend needs."""
    fixed: Annotated[
        tuple[Annotated[float, INTEREST_RATE], ...] | None, BeforeValidator(_rate_or_path)
    ] = None
    """One rate, or a list by year whose last value goes on, in place of the market's."""
    spread: Annotated[float, SPREAD] = 0.0
    """Added to the rate."""


class TargetRate(ExpectedRate):
    """Taux cible: the rate that the insurer aims to credit."""

    largest_change: Annotated[float, Range(0, 0.1, fraction=True)] | None = None
    """The most that the target may move in a year. No limit if absent."""
    last: Annotated[float, INTEREST_RATE] | None = None
    """Last year's target. Without it, `largest_change` does not bind in year 1."""

    @property
    def has_own_base(self) -> bool:
        """Otherwise it starts from the expected rate, before that rate's spread."""
        return bool(self.model_fields_set - {"spread", "largest_change", "last"})


class ProfitSharing(Section):
    """Participation aux benefices. The legal shares are those of article A132-11."""

    legal_minimum: StrictBool = True
    """Whether at least the legal shares of the fund's profits are owed."""
    smoothing: StrictBool = True
    """Whether what is owed goes through the PPB, to aim at the target rate."""
    financial_share: Share = 0.85
    """The legal share of the financial balance."""
    technical_share: Share = 0.90
    """The legal share of a technical profit. A technical loss counts in full."""
    carry_forward: Literal["before-guarantee", "after-guarantee"] = "before-guarantee"
    """Whether a negative legal account is carried before or after guaranteed interest."""
    gains_limit: Share = 1.0
    """The share of unrealised gains that may be realised in a year to meet the target."""
    margin_floor: Annotated[float, Range(-0.1, 0.1, fraction=True)] = 0.0
    """The margin that the insurer keeps rather than meet the target, as a share of reserves."""
    ppb_floor: Annotated[float, PPB_LEVEL] = 0.0
    """The PPB that is not spent on the target, as a share of opening reserves."""
    ppb_cap: Annotated[float, PPB_LEVEL] | None = None
    """The PPB above this share of opening reserves is released. No cap if absent."""
    ppb_look_ahead: Annotated[int, Range(0, 8, whole=True)] = 0
    """The years over which vintages about to expire are spread. 8 is recommended."""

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
