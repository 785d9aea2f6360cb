"""The insurer's rules: its target rate, profit sharing, investment and accounting."""

from __future__ import annotations

from typing import Annotated, Literal, Self

from pydantic import StrictBool, field_validator, model_validator

from assumptions.ratings import Grade
from assumptions.support.ranges import INTEREST_RATE, SHARE, WHOLE_TERM, Range
from assumptions.support.sections import Section, require_sum_of_one

Share = Annotated[float, SHARE]
CouponType = Literal["fixed", "floating", "inflation-linked"]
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


class Allocation(Weights):
    """Target weights, by market value."""

    bond: Share = 0.0
    equity: Share = 0.0
    property: Share = 0.0
    cash: Share = 0.0


class Purchase(Section):
    """A share of the bonds that are bought. With no rating it is riskless."""

    weight: Share
    rating: Grade | None = None
    maturity: Annotated[int, WHOLE_TERM] | None = None
    coupon_type: CouponType = "fixed"


class Investment(Section):
    """With no allocation nothing is traded, and flows gather in cash.

    `bond_maturity` is the maturity of any purchase that does not give its own.
    """

    allocation: Allocation | None = None
    corridor: Share = 0.0
    bond_maturity: Annotated[int, WHOLE_TERM] = 10
    purchases: tuple[Purchase, ...] = (Purchase(weight=1.0),)
    turnover: Share = 0.0

    @field_validator("purchases")
    @classmethod
    def _sum_to_one(cls, purchases: tuple[Purchase, ...]) -> tuple[Purchase, ...]:
        require_sum_of_one(each.weight for each in purchases)
        return purchases

    @property
    def trades(self) -> bool:
        return self.allocation is not None

    @property
    def weights(self) -> Allocation:
        """The allocation, or all in cash if there is none."""
        return self.allocation or Allocation(cash=1.0)


class Accounting(Section):
    """`pdd_threshold` switches lasting impairment on: 0.2 impairs a line 20% under its cost."""

    capitalisation_reserve: StrictBool = True
    pre: StrictBool = True
    pre_years: Annotated[int, Range(1, 8, whole=True)] = 3
    pdd_threshold: Share | None = None
    yield_net_of_asset_expenses: StrictBool = False

    @property
    def impairment_threshold(self) -> float:
        """Without `pdd_threshold` it is 100%, which no loss can exceed."""
        return 1.0 if self.pdd_threshold is None else self.pdd_threshold
