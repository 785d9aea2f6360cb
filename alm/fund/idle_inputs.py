"""Inputs that are valid, but that nothing in the study puts to use."""

from __future__ import annotations

import numpy as np

from alm.fund.fund_settings import FundSettings, Portfolio
from assumptions.lapse.laws import read_lapses
from assumptions.support.errors import nearest, suggest
from assumptions.support.notices import Notice
from assumptions.tables import TableSource
from portfolios.liabilities.product_terms import UNIT_PREFIX, refuse
from portfolios.liabilities.unit_linked import UNITS


def idle_rows(settings: FundSettings, portfolio: Portfolio) -> list[Notice]:
    """On the whole portfolio, as its segregated funds share their products and lapse tables."""
    found = _of_lapse_tables(settings, portfolio)
    if products := portfolio.products:
        never = products.laws(products.names, settings.lapse.dynamic)["rc_max"] <= 0
        idle = never & (products.table["lapses_to_units"] > 0)
        found += products.table.remark(idle, "lapses_to_units", Notice("products.no_lapses"))
    if units := portfolio.unit_linked:
        names = units.table["product"]
        immortal = products.insure_no_life(names)
        if not any(settings.mortality.tables().values()):
            male, female = (products.mortality_of(names, sex) for sex in ("male", "female"))
            immortal |= (male == "") & (female == "")
        idle = immortal & (units.table["death_floor"] > 0)
        found += units.table.remark(idle, "death_floor", Notice("products.no_deaths"))
    return found


def idle_keys(settings: FundSettings) -> list[Notice]:
    """On one fund's management."""
    target, sharing = settings.target_rate, settings.profit_sharing
    found = []
    if target.last is not None and target.largest_change is None:
        found.append(Notice("products.last_target_unused"))
    if sharing.ppb_floor and not sharing.smoothing:
        found.append(Notice("products.floor_unused"))
    return found


def units_hold(portfolio: Portfolio, index: str) -> bool:
    """Whether units follow this index, from the start or once money is switched into them."""
    units, products = portfolio.unit_linked, portfolio.products
    if units and units.values[:, UNITS.index(index)].any():
        return True
    if not products:
        return False
    switches = products.table["switch_to_units"] + products.table["lapses_to_units"] > 0
    return bool((switches & (products.table[f"{UNIT_PREFIX}{index}_share"] > 0)).any())


def _of_lapse_tables(settings: FundSettings, portfolio: Portfolio) -> list[Notice]:
    """A misspelt product would leave its contracts on the rates of the rows that name none."""
    tables = [part.table for part in (portfolio.contracts, portfolio.unit_linked) if part]
    products = sorted({name for table in tables for name in set(table["product"])})
    found = []
    for law in (settings.lapse.structural, settings.lapse.partial):
        if not (products and isinstance(law, TableSource)):
            continue
        lapses = read_lapses(law)
        used, names = {"", *map(lapses.serving, products)}, lapses.table["product"]
        unused = np.array([name not in used for name in names])
        if not unused.any():
            continue
        name = names[unused][0]
        fix = suggest(name, products)
        # A study with no table of products may be older than this check, and must still run.
        if portfolio.products:
            entry = "products.unknown_in_lapses"
            refuse(lapses.table, names == name, "product", entry, name=name, suggestion=fix)
        text = Notice("fund.lapse_product_unused")
        if nearest(name, products):
            text = Notice("products.lapses_misspelt", name=name, suggestion=fix)
        found += lapses.table.remark(unused, "product", text)
    return found
