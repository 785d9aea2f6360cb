"""How the fund invests and keeps its books: `[investment]` and `[accounting]`."""

from __future__ import annotations

from typing import Annotated, Literal, Self

from pydantic import StrictBool, field_validator, model_validator

from assumptions.management import Share, Weights
from assumptions.ratings import Grade
from assumptions.support.errors import InputError
from assumptions.support.ranges import WHOLE_TERM, Range
from assumptions.support.sections import Section, require_sum_of_one

CouponType = Literal["fixed", "floating", "inflation-linked"]
_NEVER = int(WHOLE_TERM.high) + 1


class Allocation(Weights):
    """Target weights, by market value. Bond funds count as bonds."""

    bond: Share = 0.0
    equity: Share = 0.0
    property: Share = 0.0
    cash: Share = 0.0


class DatedAllocation(Allocation):
    """The target weights from the end of `year` on."""

    year: Annotated[int, WHOLE_TERM]

    @model_validator(mode="after")
    def _sum_to_one(self) -> Self:
        require_sum_of_one(self.model_dump(exclude={"year"}).values())
        return self


class Purchase(Section):
    """A share of the bonds that are bought. With no rating it is riskless."""

    weight: Share
    rating: Grade | None = None
    maturity: Annotated[int, WHOLE_TERM] | None = None
    coupon_type: CouponType = "fixed"


class Investment(Section):
    """Until an allocation applies nothing is traded, and flows gather in cash.

    `bond_maturity` is the maturity of any purchase that does not give its own.
    """

    allocation: Allocation | None = None
    allocation_by_year: tuple[DatedAllocation, ...] = ()
    corridor: Share = 0.0
    set_aside_outflows: StrictBool = False
    bond_maturity: Annotated[int, WHOLE_TERM] = 10
    purchases: tuple[Purchase, ...] = (Purchase(weight=1.0),)
    turnover: Share = 0.0

    @field_validator("purchases")
    @classmethod
    def _sum_to_one(cls, purchases: tuple[Purchase, ...]) -> tuple[Purchase, ...]:
        require_sum_of_one(each.weight for each in purchases)
        return purchases

    @field_validator("allocation_by_year")
    @classmethod
    def _one_a_year(cls, given: tuple[DatedAllocation, ...]) -> tuple[DatedAllocation, ...]:
        years = [each.year for each in given]
        for year in years:
            if years.count(year) > 1:
                raise InputError.of("", "assets.year_repeated", year=year)
        return given

    def allocations(self) -> dict[int, Allocation]:
        """Each set of target weights by its first year, in order. The valuation date is year 0."""
        dated = sorted(self.allocation_by_year, key=lambda each: each.year)
        first = {0: self.allocation} if self.allocation else {}
        return first | {each.year: each for each in dated}

    def buys(self, asset_class: str) -> bool:
        return any(getattr(each, asset_class) > 0 for each in self.allocations().values())

    @property
    def first_trading_year(self) -> int:
        return min(self.allocations(), default=_NEVER)


class Accounting(Section):
    """`pdd_threshold` switches lasting impairment on: 0.2 impairs a line 20% under its cost."""

    capitalisation_reserve: StrictBool = True
    capitalisation_net_of_tax: StrictBool = False
    pre: StrictBool = True
    pre_years: Annotated[int, Range(1, 8, whole=True)] = 3
    pdd_threshold: Share | None = None
    yield_net_of_asset_expenses: StrictBool = False

    @property
    def impairment_threshold(self) -> float:
        """Without `pdd_threshold` it is 100%, which no loss can exceed."""
        return 1.0 if self.pdd_threshold is None else self.pdd_threshold
