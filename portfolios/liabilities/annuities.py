"""Annuities in payment or deferred (rentes), as cohorts that pay out a set share of their reserve.

The reserve is the value of the expected payments at the technical rate. Crediting more than that
rate raises the reserve, and so every later payment, in proportion: that is the revaluation.
"""

from __future__ import annotations

from dataclasses import dataclass, field
from datetime import date

import numpy as np

from assumptions.mortality.life_tables import OLDEST, MortalitySettings
from assumptions.support.arrays import Floats
from assumptions.support.errors import InputError
from assumptions.support.notices import Notice
from assumptions.support.ranges import AGE, CHARGE_RATE, INTEREST_RATE, NON_NEGATIVE, SHARE, Range
from assumptions.tables import Choice, InputTable, Number, TableSource
from portfolios.dated import with_dates
from portfolios.liabilities.cohorts import Merged, group_by_product, make_cohorts
from portfolios.liabilities.lives import (
    LIFE_COLUMNS,
    LIFE_HOMES,
    Stress,
    death_paths,
    group_rows,
    mortality_of,
    survival,
)
from portfolios.liabilities.product_terms import (
    NO_PRODUCTS,
    Products,
    is_empty,
    read_with_defaults,
    refuse,
)

# Under a negative rate, crediting nothing would already raise the annuity.
TECHNICAL_RATE = Range(0, INTEREST_RATE.high, fraction=True)
FREQUENCY = Range(1, 12, whole=True)
DEFERRAL = Range(0, 100, whole=True)
COLUMNS = (
    *LIFE_COLUMNS,
    Number("annuity", NON_NEGATIVE, required=True),
    Number("technical_rate", TECHNICAL_RATE, required=True),
    Number("profit_share", SHARE, default=0),
    Number("fee_rate", CHARGE_RATE, default=0),
    Number("payments_per_year", FREQUENCY, default=1),
    Choice("timing", ("arrears", "advance"), default="arrears"),
    Number("deferral", DEFERRAL, blank=True, default=0),
    Number("reversion_rate", SHARE, blank=True, default=0),
    Number("spouse_age", AGE, blank=True),
    Choice("spouse_sex", ("M", "F"), blank=True),
    Number("reserve", NON_NEGATIVE, blank=True),
)
"""
annuity: What the row pays in a full year, all its contracts together.
technical_rate: The rate at which the reserve is computed. It is the annuity's guarantee.
profit_share: The contractual share of the fund's yield.
fee_rate: Taken off that share of the yield.
payments_per_year: 12 for a monthly annuity.
timing: In advance, the first payment falls on the valuation date unless it is deferred.
deferral: The years before payments start. An earlier death pays nothing, except by reversion.
reversion_rate: The share that goes on to a surviving spouse.
spouse_age, spouse_sex: Required where the annuity reverts. The two lives are independent.
reserve: Only checked: a warning says if its total is over 1% from the computed one.
"""
# The columns whose default may stand in the table of products, under the same name.
HOMES = {name: name for name in (*LIFE_HOMES, "profit_share", "fee_rate")}
RESERVE_TOLERANCE = 0.01


@dataclass(frozen=True)
class Annuities:
    """The table of annuities (rentes)."""

    table: InputTable
    stress: Stress = field(default_factory=Stress)
    products: Products = NO_PRODUCTS


def read_annuities(
    source: TableSource, valuation_date: date | None = None, products: Products = NO_PRODUCTS
) -> Annuities:
    """Read the table of annuities. With a `valuation_date`, birth dates may stand for ages."""
    columns = with_dates(COLUMNS, valuation_date) if valuation_date else COLUMNS
    table = read_with_defaults(source, columns, products, HOMES)
    for name in ("spouse_age", "spouse_sex"):
        lacking = (table["reversion_rate"] > 0) & is_empty(table[name])
        refuse(table, lacking, name, "liabilities.spouse_needed")
    return Annuities(table, products=products)


def merge_annuities(
    annuities: Annuities,
    settings: MortalitySettings,
    valuation_date: date,
    horizon: int,
    merge: bool = True,
) -> Merged:
    table, years = annuities.table, max(horizon, OLDEST + 1)
    mortality = mortality_of(settings, annuities.products, annuitants=True)
    if not all(all(mortality.tables[n].values()) for n in np.unique(mortality.of_rows(table))):
        raise InputError.of("mortality", "liabilities.annuities_need_tables")
    rate, share, fee = table["technical_rate"], table["profit_share"], table["fee_rate"]
    apart = np.arange(len(table)) * (not merge)
    cohort, first, starts = group_by_product(table["product"], rate, share, fee, apart)

    deaths = death_paths(table, annuities.stress, mortality, valuation_date, years)
    spouse = deaths
    if table["reversion_rate"].any():
        spouse = death_paths(table, annuities.stress, mortality, valuation_date, years, "spouse_")
    shape = [table[name] for name in ("reversion_rate", "payments_per_year", "deferral", "timing")]
    kind, leader = group_rows(cohort, deaths.group, spouse.group, *shape)
    reversion, frequency, deferral, timing = (column[leader, None] for column in shape)
    alive = survival(deaths.rates)[deaths.group[leader]]
    widowed = survival(spouse.rates)[spouse.group[leader]] * (1 - alive)

    # Of m payments a year, one falls at year end and the others about mid-year (Woolhouse).
    due, dates = alive + reversion * widowed, np.arange(years + 1)
    paying = (dates > deferral) | ((dates == deferral) & (timing == "advance"))
    unit_year_end = due * paying / frequency
    mean_due = (due + np.roll(due, 1, axis=1)) / 2
    unit_mid_year = mean_due * (dates > deferral) * (1 - 1 / frequency)
    unit_reserve = _reserves(unit_mid_year, unit_year_end, 1 + rate[leader])

    def total(weights: Floats, by_kind: Floats) -> Floats:
        sums = np.zeros((len(first), years + 1))
        np.add.at(sums, cohort[leader], np.bincount(kind, weights)[:, None] * by_kind)
        return sums

    amount, growth = table["annuity"], 1 + rate[first, None]
    mid_year, year_end = total(amount, unit_mid_year), total(amount, unit_year_end)
    reserve = total(amount, unit_reserve)
    # A contract costs nothing once it is owed nothing, whatever it is merged with.
    owed = (alive + (reversion > 0) * widowed) * (unit_reserve > 0)
    in_force = total(table["count"] * (amount > 0), owed)
    matures = _leaving(year_end, reserve)
    paid_mid_year = _leaving(mid_year * np.sqrt(growth), reserve + year_end)
    cohorts = make_cohorts(
        starts,
        is_annuity=True,
        reserve=reserve[:, 0] + year_end[:, 0],
        contracts=in_force[:, 0],
        profit_share=share[first],
        fee_rate=fee[first],
        paid_at_once=matures[:, 0],
        death=paid_mid_year[:, 1 : horizon + 1],
        count_death=_leaving(-np.diff(in_force), in_force[:, 1:])[:, :horizon],
        guarantee=rate[first, None],
        matures=matures[:, 1 : horizon + 1],
    )
    warnings = [*table.warnings, *deaths.warnings, *spouse.warnings]
    warnings += _reserve_gap(table, amount * (unit_reserve + unit_year_end)[kind, 0])
    return Merged(cohorts, list(table["product"][first[starts[:-1]]]), cohort, tuple(warnings))


def _reserves(mid_year: Floats, year_end: Floats, growth: Floats) -> Floats:
    """The reserve at each year end, after that date's payment: later payments, discounted."""
    reserve = np.zeros_like(year_end)
    for year in range(reserve.shape[1] - 1, 0, -1):
        after_mid_year = (reserve[:, year] + year_end[:, year]) / growth
        reserve[:, year - 1] = after_mid_year + mid_year[:, year] / np.sqrt(growth)
    return reserve


def _leaving(goes: Floats, stays: Floats) -> Floats:
    """The share of the reserve that is paid out.

    It is exactly 1 where nothing stays: a reserve left by rounding would go on drawing the PPB.
    """
    return np.divide(goes, goes + stays, out=np.ones_like(goes), where=stays > 0)


def _reserve_gap(table: InputTable, by_row: Floats) -> list[Notice]:
    """Warn if the reserves that rows state are far from those that the engine computes."""
    given = ~np.isnan(table["reserve"])
    stated, computed = table["reserve"][given].sum(), by_row[given].sum()
    if abs(stated - computed) <= RESERVE_TOLERANCE * computed:
        return []
    gap = Notice("portfolio.annuity_reserve_gap", stated=stated, computed=computed)
    return [Notice("common.at", place=table.label, message=gap)]
