"""The insurer's rules: its target rate and its profit sharing."""

from __future__ import annotations

from typing import Annotated, Literal, Self

from pydantic import StrictBool, model_validator

from assumptions.support.ranges import INTEREST_RATE, SHARE, WHOLE_TERM, Range
from assumptions.support.sections import Section, require_sum_of_one

Share = Annotated[float, SHARE]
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


class ExpectedRate(Section):
    """Taux attendu: what policyholders could get elsewhere, and the insurer's target."""

    tenor: Annotated[int, WHOLE_TERM] = 10
    years: Annotated[int, WHOLE_TERM] = 1
    history: tuple[Annotated[float, INTEREST_RATE], ...] = ()
    weights: Blend = Blend(rate=1.0)
    last_returns: LastReturns = LastReturns()


class ProfitSharing(Section):
    """Participation aux benefices. The legal shares are those of article A132-11."""

    legal_minimum: StrictBool = True
    smoothing: StrictBool = True
    financial_share: Share = 0.85
    technical_share: Share = 0.90
    carry_forward: Literal["before-guarantee", "after-guarantee"] = "before-guarantee"
    gains_limit: Share = 1.0
    margin_floor: Annotated[float, Range(-0.1, 0.1, fraction=True)] = 0.0

    @property
    def carries_after_guarantee(self) -> bool:
        return self.carry_forward == "after-guarantee"
