"""Asset lines merged for the projection: bonds sold pro rata are one ladder, with no error."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from assumptions.arrays import Flags, Floats, Integers
from portfolios.assets import Assets

INDEX_CLASSES = ("equity", "property")


class Holdings(NamedTuple):
    """`bond_flows[t]` falls at the end of year t, and `bond_book[t]` is the book value after it.

    Index class k has the lines `line_starts[k]` to `line_starts[k + 1]`, and always at least one.
    """

    bond_flows: Floats
    bond_book: Floats
    line_starts: Integers
    line_value: Floats
    line_cost: Floats
    cash: float

    @property
    def book_value(self) -> float:
        return float(self.bond_book[0] + self.line_cost.sum() + self.cash)


def held_bonds(assets: Assets) -> Flags:
    return (assets.table["class"] == "bond") & (assets.table["book_value"] > 0)


def last_bond_year(assets: Assets) -> int:
    return int(np.ceil(assets.maturity[held_bonds(assets)].max(initial=0)))


def unit_bond_flows(assets: Assets) -> Floats:
    """Flows by held bond and year end, for a nominal of 1.

    A maturity of k + f years is 1 - f of a k-year bond and f of a bond one year longer, which keeps
    the duration. What is due within a year is paid at the end of year 1.
    """
    bonds, years = held_bonds(assets), np.arange(last_bond_year(assets) + 1)
    maturity, coupon = assets.maturity[bonds, None], assets.table["coupon_rate"][bonds, None]
    outstanding = np.clip(np.maximum(maturity, 1) - years, 0, 1)
    flows = np.zeros_like(outstanding)
    flows[:, 1:] = coupon * outstanding[:, :-1] - np.diff(outstanding, axis=1)
    return flows


def scaled_bond_flows(assets: Assets, discount: Floats) -> Floats:
    """Flows scaled to their market value on the curve, so that no spread is earned."""
    flows, bonds = unit_bond_flows(assets), held_bonds(assets)
    prices = flows @ discount[: flows.shape[1]]
    worthless = np.zeros(len(bonds), dtype=bool)
    worthless[bonds] = prices <= 0
    fault = "the coupons outweigh the redemption"
    assets.table.refuse(worthless, "coupon_rate", fault, "Check the rate and its sign.")
    return flows * (assets.market_value[bonds] / prices)[:, None]


def build_holdings(assets: Assets, discount: Floats, keep_lines: bool) -> Holdings:
    """`discount` is the opening curve by year. Lines matter only to impairment, else they merge."""
    table = assets.table
    flows = scaled_bond_flows(assets, discount)
    book = _book_values(flows, table["book_value"][held_bonds(assets)])
    values, costs = [], []
    for name in INDEX_CLASSES:
        rows = table["class"] == name
        value, cost = assets.market_value[rows], table["book_value"][rows]
        apart = keep_lines and rows.any()
        values.append(value if apart else value.sum(keepdims=True))
        costs.append(cost if apart else cost.sum(keepdims=True))
    return Holdings(
        bond_flows=flows.sum(axis=0),
        bond_book=book.sum(axis=0),
        line_starts=np.cumsum([0, *map(len, values)], dtype=np.int64),
        line_value=np.concatenate(values),
        line_cost=np.concatenate(costs),
        cash=float(assets.market_value[table["class"] == "cash"].sum()),
    )


def _book_values(flows: Floats, opening: Floats) -> Floats:
    """Each bond's book value by year end, at the constant yield that gives its opening one."""
    book = np.zeros_like(flows)

    def roll_back(rates: Floats) -> Floats:
        for year in range(flows.shape[1] - 1, 0, -1):
            book[:, year - 1] = (book[:, year] + flows[:, year]) * np.exp(-rates)
        return book[:, 0]

    # Bisection, since a negative coupon can mislead Newton's method.
    low, high = np.full(len(flows), -4.0), np.full(len(flows), 30.0)
    for _ in range(60):
        middle = (low + high) / 2
        too_low = roll_back(middle) > opening
        low, high = np.where(too_low, middle, low), np.where(too_low, high, middle)
    book[:, 0] = opening
    return book
