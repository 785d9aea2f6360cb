"""The liabilities, merged into cohorts, with all that can be computed before any scenario."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from alm.fund.fund_settings import FundSettings, Portfolio
from alm.fund.product_rules import SAVINGS_ONLY, SWITCHES, product_rules
from alm.rules.accounts import Accounts
from assumptions.support.arrays import Floats
from assumptions.support.notices import Notice
from portfolios.liabilities.annuities import merge_annuities
from portfolios.liabilities.cohorts import Cohorts, Merged, join_cohorts
from portfolios.liabilities.merging import merge_contracts
from portfolios.liabilities.product_terms import Products
from portfolios.liabilities.schedule import Schedule
from portfolios.liabilities.unit_groups import UnitBook, open_unit_book
from portfolios.liabilities.unit_linked import BondFund, Mix, product_mix
from portfolios.liabilities.unit_run_off import UnitRunOff, run_off_units


@dataclass(frozen=True)
class Liabilities:
    """`cohorts` has the savings, the annuities, then those that unit-linked rows switch into.

    `rows` counts the user's rows.
    """

    cohorts: Cohorts
    savings: Merged | None
    annuities: Merged | None
    units: UnitRunOff | UnitBook | None
    schedule: Schedule | None
    rows: int
    warnings: tuple[Notice, ...]
    product_table: Products

    @property
    def products(self) -> list[str]:
        """Those of the savings and of the annuities."""
        return [name for part in (self.savings, self.annuities) if part for name in part.products]

    @property
    def from_units(self) -> Merged | None:
        return self.units.in_euros if isinstance(self.units, UnitBook) else None

    @property
    def cohort_products(self) -> list[str]:
        """The name of each product of `cohorts`."""
        return self.products + (self.from_units.products if self.from_units else [])

    @cached_property
    def seniority(self) -> Floats:
        """Of each cohort, in whole years, where a lapse rule of the user's reads it."""
        parts = (part for part in (self.savings, self.annuities, self.from_units) if part)
        return np.concatenate(
            [
                np.zeros(len(p.cohorts.reserve)) if p.seniority is None else p.seniority
                for p in parts
            ]
        )

    def terms(self, settings: FundSettings) -> Accounts:
        """The record that the rules read for each product of `cohorts`."""
        terms = product_rules(settings, self.product_table, self.cohort_products)
        for field in SAVINGS_ONLY:
            terms[field][self.cohorts.is_annuity] = 0.0
        return terms

    @cached_property
    def has_switches(self) -> bool:
        return self.product_table.gives(*SWITCHES)

    @cached_property
    def switched_mix(self) -> Mix:
        """What one euro buys when it is switched to units, for each product of `cohorts`."""
        return product_mix(self.product_table, np.array(self.cohort_products, dtype=object))

    @property
    def bond_funds(self) -> list[BondFund]:
        held = self.units.mix.bond_funds if isinstance(self.units, UnitBook) else ()
        return [*held, *(self.switched_mix.bond_funds if self.has_switches else ())]


def build_liabilities(settings: FundSettings, portfolio: Portfolio) -> Liabilities:
    day, horizon, products = settings.valuation_date, settings.horizon, portfolio.products
    merge = settings.portfolio is None or settings.portfolio.merge
    laws = (settings.mortality, settings.lapse)
    read = settings.management.columns_read
    savings = annuities = from_units = None
    units: UnitRunOff | UnitBook | None = None
    if portfolio.contracts:
        savings = merge_contracts(portfolio.contracts, *laws, day, horizon, merge, False, read)
    if portfolio.annuities:
        annuities = merge_annuities(portfolio.annuities, settings.mortality, day, horizon, merge)
    if portfolio.unit_linked and portfolio.unit_linked.is_simple:
        units = run_off_units(portfolio.unit_linked, *laws, day, horizon)
    elif portfolio.unit_linked:
        units = open_unit_book(portfolio.unit_linked, *laws, day, horizon, merge, read)
        from_units = units.in_euros
    cohorts = join_cohorts([part.cohorts for part in (savings, annuities, from_units) if part])
    tabled = (portfolio.contracts, portfolio.annuities, portfolio.unit_linked)
    warned = (products.table, portfolio.contracts, savings, annuities, units, portfolio.schedule)
    return Liabilities(
        cohorts=cohorts,
        savings=savings,
        annuities=annuities,
        units=units,
        schedule=portfolio.schedule,
        rows=sum(len(part.table) for part in tabled if part),
        warnings=tuple(warning for part in warned if part for warning in part.warnings),
        product_table=products,
    )
