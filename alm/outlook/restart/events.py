"""What happens to a fund in a year besides its own rules: experience, new business, a dividend."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, StrictBool

from assumptions.support.errors import InputError
from assumptions.support.ranges import (
    AGE,
    ANY,
    CHARGE_RATE,
    INTEREST_RATE,
    NON_NEGATIVE,
    POSITIVE,
    SHARE,
    TERM,
    YEARS,
)
from assumptions.support.sections import Section


def _one_or_by_year(given: Any) -> Any:
    if isinstance(given, list | tuple) and not given:
        raise InputError.of("", "restart.no_premium")
    return given if isinstance(given, list | tuple) else (NON_NEGATIVE.check(given),)


class NewBusiness(Section):
    """Single premiums into new contracts of a product (affaires nouvelles), paid at mid-year.

    A term that is not given is the product's default, or else that of its newest contracts.
    """

    product: str
    """The name of a product that the portfolio already has."""
    premiums: Annotated[
        tuple[Annotated[float, NON_NEGATIVE], ...], BeforeValidator(_one_or_by_year)
    ]
    """Gross premiums a year, in euros: one amount, or one for each year, the last carrying on."""
    table: Literal["contracts", "unit_linked"] | None = None
    """Where they go: to `contracts` in euros if the product has any, or else to `unit_linked`."""
    fund: str | None = None
    """The segregated fund, among those that have the product."""
    mean_premium: Annotated[float, POSITIVE] | None = None
    """The premium of one contract, in euros. By default, the newest contracts' mean reserve."""
    age: Annotated[float, AGE] | None = None
    """The age at entry. By default, the newest contracts' mean age."""
    fee_rate: Annotated[float, CHARGE_RATE] | None = None
    """The yearly fee on the reserve."""
    premium_loading: Annotated[float, SHARE] | None = None
    """The share of the premium that the insurer keeps."""
    guaranteed_rate: Annotated[float, INTEREST_RATE] | None = None
    """The guaranteed rate (TMG) of contracts in euros."""
    guarantee_term: Annotated[float, YEARS] | None = None
    """How many years that guarantee lasts, counting the year of issue."""
    profit_share: Annotated[float, SHARE] | None = None
    """The share of the yield that contracts in euros are promised."""
    term: Annotated[float, TERM] | None = None
    """How many years contracts in euros last, counting the year of issue."""

    def in_year(self, year: int) -> float:
        return self.premiums[min(year, len(self.premiums)) - 1]


class DividendPolicy(Section):
    """What shareholders take at each year end. By default, book own funds stay level."""

    payout: Annotated[float, SHARE] = 1.0
    """The share of a profit after tax, over all segregated funds, that is paid out. The rest stays
    in own funds."""
    make_good_losses: StrictBool = True
    """Whether shareholders pay in a loss. If not, it comes off own funds."""
    extra: tuple[Annotated[float, ANY], ...] = ()
    """A further payment at the end of each year from the first, in euros. A negative one is new
    capital. Segregated funds share it by their reserves."""

    def share_of(self, net_result: float) -> float:
        """The share of the whole insurer's result that goes to shareholders, or comes from them."""
        return self.payout if net_result > 0 else float(self.make_good_losses)

    def extra_in(self, year: int) -> float:
        return self.extra[year - 1] if year <= len(self.extra) else 0.0


@dataclass(frozen=True)
class YearEvents:
    """One year's departures from the study. They leave its assumptions for later years alone.

    `year` counts from 1, and picks the amounts of `new_business` and of `dividends`.
    `mass_lapse` is the share that surrenders at mid-year, of what structural lapses leave.
    `lapse_factor` multiplies structural and partial lapses, and `death_factor` savers' deaths.
    """

    year: int = 1
    mass_lapse: float = 0.0
    lapse_factor: float = 1.0
    death_factor: float = 1.0
    expense_factor: float = 1.0
    new_business: tuple[NewBusiness, ...] = ()
    dividends: DividendPolicy = field(default_factory=DividendPolicy)


NO_EVENTS = YearEvents()
