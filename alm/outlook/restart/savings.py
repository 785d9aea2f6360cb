"""Savings in euros a year later. Each row takes its cohort's rates and its own deaths."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
import polars as pl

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
from alm.rules.state import CREDITED, LAPSED, SWITCHED
from assumptions.support.arrays import Floats
from portfolios.liabilities.contracts import Contracts
from portfolios.liabilities.lives import death_paths, mortality_of
from portfolios.liabilities.product_terms import UNIT_PREFIX, Products
from portfolios.liabilities.unit_linked import EURO_PREFIX, EURO_TERMS


class Carried(NamedTuple):
    """What a table leaves to next year's `contracts` and to its `unit_linked`."""

    euros: list[pl.DataFrame]
    units: list[pl.DataFrame]


def savings_after(year: FundYear) -> Carried:
    contracts, merged = year.portfolio.contracts, year.fund.liabilities.savings
    if not (contracts and merged):
        return Carried([], [])
    table, cohort, keys = contracts.table, merged.cohort_of_row, year.settings
    laws = mortality_of(keys.mortality, contracts.products)
    deaths = death_paths(table, contracts.stress, laws, keys.valuation_date, 1)
    staying = (1 - deaths.rates[deaths.group, 0]) * (1 - year.rates(LAPSED, cohort))
    kept = table["reserve"] * staying * (1 - merged.cohorts.partial[0, cohort])
    premium = table["premium"] * staying
    net = premium * np.minimum(table["premium_term"], 1) * (1 - table["premium_loading"])
    rate = year.rates(CREDITED, cohort)
    interest = (kept + net / 2) * rate
    lasts = table["term"] > 1
    reserve = (kept + net + interest - keys.tax.social_levy * np.maximum(interest, 0)) * lasts
    moved = reserve * year.rates(SWITCHED, cohort) if year.fund.rules.has_switches else 0 * reserve
    columns = terms_after(contracts, keys.lapse.penalty_years) | {
        "count": table["count"] * staying * lasts,
        "reserve": reserve - moved,
        "premium": premium * (table["premium_term"] > 1),
        "last_credited_rate": as_last_rate(rate),
    }
    units = [_in_units(columns, moved, contracts.products)] if moved.any() else []
    return Carried([in_force(columns, ("reserve", "premium"))], units)


def terms_after(contracts: Contracts, penalty_years: int) -> Columns:
    """The columns of `contracts`, once a year of each of their terms has run."""
    table, columns = contracts.table, a_year_older(contracts.table)
    del columns["guarantee_end"]
    expired = np.floor(columns["seniority"]) >= penalty_years
    return columns | {
        "guarantee_term": a_year_less(contracts.guarantee_years),
        "premium_term": a_year_less(table["premium_term"]),
        "term": np.where(table["term"] > 1, table["term"] - 1, np.inf),
        "surrender_penalty": table["surrender_penalty"] * ~expired,
    }


def euro_terms(columns: Columns, switches_back: Floats) -> Columns:
    """The terms on which units will come back to euros, in the rows where some will."""
    return {
        EURO_PREFIX + name: np.where(
            switches_back > 0, columns[name], "" if columns[name].dtype == object else np.nan
        )
        for name in EURO_TERMS
    }


def _in_units(columns: Columns, amounts: Floats, products: Products) -> pl.DataFrame:
    """Unit-linked rows for what was switched: the same lives, in their product's steady mix."""
    rows = amounts > 0
    columns = {name: values[rows] for name, values in columns.items()}
    names, held = columns["product"], {}
    for name in ("fee_rate", "equity_share", "property_share", "bond_share"):
        held[name] = np.nan_to_num(products.of(names, UNIT_PREFIX + name))
    for name in ("bond_duration", "bond_rating"):
        held[name] = products.of(names, UNIT_PREFIX + name)
    return frame_of(
        {name: columns[name] for name in ("product", "fund", "age", "sex", "seniority")}
        | held
        | euro_terms(columns, products.of(names, "switch_from_units"))
        | {"reserve": amounts[rows], "contract_term": columns["term"]}
        | {"id": SWITCHED_ID, "count": NO_CONTRACT, "rebalanced": "yes"}
    )
