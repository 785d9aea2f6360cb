"""Equity, property and bond funds: lines that are booked at cost, and merged where they agree."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from assumptions.support.arrays import Floats, Integers
from portfolios.assets.inventory import Assets, bond_funds

INDEX_CLASSES = ("equity", "property")
INDEX_YIELD = -1.0  # a line's yield, where it is that of its index


class BondFunds(NamedTuple):
    """The credit pool and the duration of each line of bond funds.

    `prices[line]` are those of its two `zero_coupons`, on the curve where its value was observed.
    """

    pools: Integers
    durations: Floats
    prices: Floats


class Lines(NamedTuple):
    """Class k has the lines `starts[k]` to `starts[k + 1]`: equity, property, then bond funds.

    Equity and property always have at least one line. `pdd` is the opening provision on them all.
    """

    starts: Integers
    values: Floats
    costs: Floats
    yields: Floats
    pdd: float
    bond_funds: BondFunds


def zero_coupons(duration: float) -> list[tuple[int, float]]:
    """A bond fund of duration k + f holds 1 - f of its value for k years, and f for k + 1."""
    rest = duration % 1
    return [(math.floor(duration), 1 - rest), (math.ceil(duration), rest)]


def line_rows(
    assets: Assets, pools: Integers, impairs: bool
) -> tuple[list[list[list[int]]], Floats]:
    """The rows of each line, by class; and each row's yield, pool and duration.

    Rows that earn the same merge, unless the fund `impairs` them one by one. Where it has no
    equity or no property, a line with no row takes what trading buys.
    """
    table, funds = assets.table, bond_funds(assets)
    yields = np.nan_to_num(table["income_yield"], nan=INDEX_YIELD)
    yields[funds] = np.maximum(yields[funds], 0)
    terms = np.zeros((len(table), 3))
    terms[:, 0], terms[funds, 1], terms[funds, 2] = yields, pools, table["duration"][funds]
    classes = []
    for rows in (*(table["class"] == name for name in INDEX_CLASSES), funds):
        groups: dict[object, list[int]] = {}
        for row in np.flatnonzero(rows).tolist():
            groups.setdefault(row if impairs else tuple(terms[row]), []).append(row)
        classes.append(list(groups.values()) if groups or rows is funds else [[]])
    return classes, terms


def build_lines(assets: Assets, prices: Floats, pools: Integers, impairs: bool) -> Lines:
    """`prices[pool, year]` are today's zero-coupon prices, and `pools` those of the bond funds."""
    classes, terms = line_rows(assets, pools, impairs)
    pdd = assets.table["pdd"] * impairs
    cost = assets.table["book_value"] + pdd
    lines = [
        (assets.market_value[rows].sum(), cost[rows].sum(), *terms[rows[0]])
        if rows
        else (0.0, 0.0, INDEX_YIELD, 0.0, 0.0)
        for groups in classes
        for rows in groups
    ]
    starts = np.cumsum([0, *map(len, classes)])
    values, costs, yields, line_pools, durations = np.array(lines).T.copy()
    own_pools, durations = line_pools[starts[2] :].astype(np.int64), durations[starts[2] :]
    tenors = np.column_stack([np.floor(durations), np.ceil(durations)]).astype(int)
    held = BondFunds(own_pools, durations, prices[own_pools[:, None], tenors])
    return Lines(np.array(starts, dtype=np.int64), values, costs, yields, float(pdd.sum()), held)
