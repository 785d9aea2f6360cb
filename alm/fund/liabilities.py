"""The liabilities, merged into cohorts, with all that can be computed before any scenario."""

from __future__ import annotations

from dataclasses import dataclass

from alm.fund.fund_settings import FundSettings, Portfolio
from assumptions.support.notices import Notice
from portfolios.liabilities.annuities import merge_annuities
from portfolios.liabilities.cohorts import Cohorts, Merged, join_cohorts
from portfolios.liabilities.merging import merge_contracts
from portfolios.liabilities.schedule import Schedule
from portfolios.liabilities.unit_linked import UnitRunOff, run_off_units


@dataclass(frozen=True)
class Liabilities:
    """`cohorts` has the savings first, then the annuities. `rows` counts the user's rows."""

    cohorts: Cohorts
    savings: Merged | None
    annuities: Merged | None
    units: UnitRunOff | None
    schedule: Schedule | None
    rows: int
    warnings: tuple[Notice, ...]

    @property
    def products(self) -> list[str]:
        return [name for part in (self.savings, self.annuities) if part for name in part.products]


def build_liabilities(settings: FundSettings, portfolio: Portfolio) -> Liabilities:
    day, horizon, lapse = settings.valuation_date, settings.horizon, settings.lapse
    merge = settings.portfolio is None or settings.portfolio.merge
    mortality = settings.mortality.tables()
    savings = annuities = units = None
    if portfolio.contracts:
        savings = merge_contracts(portfolio.contracts, mortality, lapse, day, horizon, merge)
    if portfolio.annuities:
        tables = settings.mortality.tables(annuitants=True)
        annuities = merge_annuities(portfolio.annuities, tables, day, horizon, merge)
    if portfolio.unit_linked:
        units = run_off_units(portfolio.unit_linked, mortality, lapse, day, horizon)
    tabled = (portfolio.contracts, portfolio.annuities, portfolio.unit_linked)
    warned = (portfolio.contracts, savings, annuities, units, portfolio.schedule)
    return Liabilities(
        cohorts=join_cohorts([part.cohorts for part in (savings, annuities) if part]),
        savings=savings,
        annuities=annuities,
        units=units,
        schedule=portfolio.schedule,
        rows=sum(len(part.table) for part in tabled if part),
        warnings=tuple(warning for part in warned if part for warning in part.warnings),
    )
