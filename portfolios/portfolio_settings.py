"""The `[portfolio]` and `[balance_sheet]` sections."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Annotated, Any

from pydantic import BeforeValidator, StrictBool

from assumptions.ratings import Grade
from assumptions.support.errors import InputError
from assumptions.support.ranges import INTEREST_RATE, NON_NEGATIVE, POSITIVE, Range
from assumptions.support.sections import Section
from assumptions.tables import TableSource

PPB_YEARS = 8


class PortfolioSettings(Section):
    """The `[portfolio]` section: the tables of assets and liabilities."""

    contracts: TableSource | None = None
    """Savings contracts in euros, by policy or by model point."""
    assets: TableSource
    """The fund's inventory, without the assets that back units."""
    look_through: TableSource | None = None
    """What the investment funds of the inventory hold."""
    products: TableSource | None = None
    """Each product's terms, and the defaults of its contracts."""
    annuities: TableSource | None = None
    """Annuities, in payment or deferred."""
    unit_linked: TableSource | None = None
    """Unit-linked contracts, and the units of multi-support ones."""
    schedule: TableSource | None = None
    """Fixed flows of business that is not modelled."""
    unrated: Grade | None = None
    """The rating that a credit model gives to a corporate bond with none. Without it, such a bond
    is refused."""
    merge: StrictBool = True
    """Merge rows into cohorts. False gives the same result more slowly."""


def _vintages(given: Any) -> Any:
    if given == 0:
        return ()
    if not isinstance(given, list | tuple) or len(given) > PPB_YEARS:
        raise InputError.of("", "keys.ppb_vintages")
    return given


class BalanceSheetSettings(Section):
    ppb: Annotated[tuple[Annotated[float, NON_NEGATIVE], ...], BeforeValidator(_vintages)] = ()
    """The profit-sharing reserve in euros: up to eight vintages, newest first."""
    capitalisation_reserve: Annotated[float, NON_NEGATIVE] = 0.0
    """The opening réserve de capitalisation, in euros."""
    pre: Annotated[float, NON_NEGATIVE] = 0.0
    """The opening provision pour risque d'exigibilité, in euros."""
    tax_losses: Annotated[float, NON_NEGATIVE] = 0.0
    """Tax losses carried forward (déficits reportables), in euros. They lower later tax."""
    legal_deficit: Annotated[float, NON_NEGATIVE] = 0.0
    """The debit balance of the legal profit-sharing account that is carried forward, in euros."""
    carried_losses: Mapping[str, Annotated[float, NON_NEGATIVE]] = {}
    """By savings product with `carry_losses`, the loss that its account carries, in euros."""
    annuity_carried_losses: Mapping[str, Annotated[float, NON_NEGATIVE]] = {}
    """The same for the products of the table of annuities."""
    credited_rate: Annotated[float, INTEREST_RATE] = 0.0
    """The fund's mean credited rate of last year, from which it expects year 1's outflows."""


class Elapsed(Section):
    """`[elapsed]`: what has run since an earlier study, for one that continues it."""

    years: Annotated[int, Range(0, 150, whole=True)] = 0
    """Years already run. A rule of your own reads them in its `year`, which starts one later."""
    expense_index: Annotated[float, POSITIVE] = 1.0
    """The expense index of year 1. It multiplies every amount per contract, and the overheads."""
    price_index: Annotated[float, POSITIVE] = 1.0
    """The level from which the line `price_index` starts. It changes no flow."""
