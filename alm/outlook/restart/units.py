"""The unit-linked table a year later, by the rule of `alm/rules/contracts/units.py`."""

from __future__ import annotations

import numpy as np

from alm.outlook.restart.one_year import FundYear
from alm.outlook.restart.rows import (
    NO_CONTRACT,
    SWITCHED_ID,
    Columns,
    a_year_less,
    a_year_older,
    as_last_rate,
    frame_of,
    in_force,
)
from alm.outlook.restart.savings import Carried, euro_terms, terms_after
from alm.projection.other_business import unit_growth
from alm.rules.state import CREDITED
from assumptions.support.arrays import Floats
from assumptions.tables import InputTable
from portfolios.liabilities.lives import each_row, stressed_lapses
from portfolios.liabilities.unit_groups import UnitBook, empty_contracts
from portfolios.liabilities.unit_linked import (
    BOND,
    PREMIUM_PREFIX,
    exit_paths,
)
from portfolios.liabilities.unit_mixes import is_rebalanced, premium_mix, row_mix


def units_after(year: FundYear) -> Carried:
    business, keys = year.portfolio.unit_linked, year.settings
    if not business:
        return Carried([], [])
    table, mix = business.table, row_mix(business)
    paths = exit_paths(business, keys.mortality, keys.lapse, keys.valuation_date, 1)
    death, total, partial = (each.rates[each.group, 0] for each in paths)
    factor, lasts = each_row(business.stress.lapse_factor, table), table["contract_term"] > 1
    staying = (1 - death) * (1 - stressed_lapses(total, factor)) * lasts
    kept = staying * (1 - stressed_lapses(partial, factor))
    to_euros = business.products.of(table["product"], "switch_from_units")
    grown = mix.amounts * unit_growth(year.fund, year.path, mix)[0, 1][mix.kinds]
    left = grown * (kept * (1 - table["fee_rate"]))[:, None]
    premium = table["premium"] * staying
    net = premium * np.minimum(table["premium_term"], 1) * (1 - table["premium_loading"])
    bought = (net * np.sqrt(1 + year.closing.cash_rate))[:, None] * premium_mix(table)
    held = left * (1 - to_euros)[:, None] + bought
    floor = table["death_floor"] * kept * (1 - to_euros) + net
    columns = a_year_older(table) | {
        "count": table["count"] * staying,
        "reserve": held.sum(axis=1),
        "premium": premium * (table["premium_term"] > 1),
        "premium_term": a_year_less(table["premium_term"]),
        "contract_term": np.where(lasts, table["contract_term"] - 1, np.inf),
        "death_floor": floor * (table["death_floor"] > 0),
    }
    columns |= _shares(table, held, columns["premium"])
    euros, book = [], year.fund.liabilities.units
    if isinstance(book, UnitBook) and book.in_euros:
        rows = np.flatnonzero(to_euros > 0)
        empty = empty_contracts(business, rows, keys.valuation_date)
        terms = terms_after(empty, keys.lapse.penalty_years)
        for name, values in euro_terms(terms, to_euros[rows]).items():
            columns[name] = columns[name].copy()
            columns[name][rows] = values
        first = len(year.fund.liabilities.cohorts.reserve) - len(book.in_euros.cohorts.reserve)
        moved = (left.sum(axis=1) * to_euros)[rows]
        rate = as_last_rate(year.rates(CREDITED, first + book.cohort_of_row[rows]))
        own = {"id": SWITCHED_ID, "count": NO_CONTRACT, "premium_term": np.inf}
        euros = [frame_of(terms | own | {"reserve": moved, "last_credited_rate": rate}, moved > 0)]
    return Carried(euros, [in_force(columns, ("reserve", "premium", "death_floor"))])


def _shares(table: InputTable, held: Floats, premium: Floats) -> Columns:
    """The shares that the units have drifted to. Premiums go on buying what they bought."""
    value, bonds = held.sum(axis=1), held[:, BOND:].sum(axis=1)
    drifts = (value > 0) & ~is_rebalanced(table)
    with np.errstate(divide="ignore", invalid="ignore"):
        longer = np.floor(table["bond_duration"]) + held[:, BOND + 1] / bonds
        now = {
            "equity_share": np.where(drifts, held[:, 0] / value, table["equity_share"]),
            "property_share": np.where(drifts, held[:, 1] / value, table["property_share"]),
            "bond_share": np.where(drifts, bonds / value, table["bond_share"]),
            "bond_duration": np.where(drifts & (bonds > 0), longer, table["bond_duration"]),
        }
    for name in list(now):
        if name.endswith("share"):  # weights may miss 1 by their tolerance
            now[name] = np.minimum(now[name], 1)
        bought = table[PREMIUM_PREFIX + name]
        bought = np.where(np.isnan(bought), table[name], bought)
        now[PREMIUM_PREFIX + name] = np.where(premium > 0, bought, np.nan)
    return now
