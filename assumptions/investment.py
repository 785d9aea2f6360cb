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
    """The target weight of bonds and bond funds."""
    equity: Share = 0.0
    """The target weight of equity."""
    property: Share = 0.0
    """The target weight of property."""
    cash: Share = 0.0
    """The target weight of cash."""


class DatedAllocation(Allocation):
    """The target weights from the end of `year` on."""

    year: Annotated[int, WHOLE_TERM]
    """These weights hold from the end of this year until the next entry."""

    @model_validator(mode="after")
    def _sum_to_one(self) -> Self:
        require_sum_of_one(self.model_dump(exclude={"year"}).values())
        return self


class Purchase(Section):
    """A share of the bonds that are bought."""

    weight: Share
    """This bond's share of the purchases. The shares sum to 1."""
    rating: Grade | None = None
    """With none, the bond is sovereign."""
    maturity: Annotated[int, WHOLE_TERM] | None = None
    """In years; `bond_maturity` if absent."""
    coupon_type: CouponType = "fixed"
    """The kind of coupon. A linked bond needs `[inflation]`."""


class Investment(Section):
    """Until an allocation applies nothing is traded, and flows gather in cash."""

    allocation: Allocation | None = None
    """Target weights by market value, which sum to 1. Without any, nothing is traded."""
    allocation_by_year: tuple[DatedAllocation, ...] = ()
    """Later targets, such as `[{ year = 5, bond = 0.9, cash = 0.1 }]`."""
    corridor: Share = 0.0
    """Nothing is traded while each class is within this share of assets from its target."""
    trade_at_opening: StrictBool = False
    """Trade to `allocation` at the valuation date too, whatever the corridor. The gains count in
    year 1. The shocks of `scr` and `sensitivities` hit what is held after the trade."""
    set_aside_outflows: StrictBool = False
    """Keep cash for the year end's known payments before trading. Recommended."""
    bond_maturity: Annotated[int, WHOLE_TERM] = 10
    """The maturity in years of any purchase that does not give its own."""
    purchases: tuple[Purchase, ...] = (Purchase(weight=1.0),)
    """The mix of bonds bought, each at par. By default, sovereign fixed-rate bonds."""
    turnover: Share = 0.0
    """The share of equity, property and bond funds sold and bought back each year."""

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

    @model_validator(mode="after")
    def _has_a_target(self) -> Self:
        if self.trade_at_opening and not self.allocation:
            raise InputError.of("trade_at_opening", "allocate.no_target")
        return self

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
    """The provisions of the French accounts, and how the yield is counted."""

    capitalisation_reserve: StrictBool = True
    """Whether gains and losses on bonds go to that reserve. False freezes it."""
    capitalisation_net_of_tax: StrictBool = False
    """Whether that reserve moves net of corporate tax (A343-3-1)."""
    pre: StrictBool = True
    """Whether the PRE provides for a net unrealised loss. False freezes it."""
    pre_years: Annotated[int, Range(1, 8, whole=True)] = 3
    """The years over which the PRE is built up."""
    pdd_threshold: Share | None = None
    """Switches lasting impairment on: 0.2 impairs a line that is 20% under its cost."""
    yield_net_of_asset_expenses: StrictBool = False
    """Take asset expenses off the yield, not off the technical balance."""

    @property
    def impairment_threshold(self) -> float:
        """Without `pdd_threshold` it is 100%, which no loss can exceed."""
        return 1.0 if self.pdd_threshold is None else self.pdd_threshold
