"""Asset lines merged for the projection: bonds sold pro rata are one ladder a rating."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from assumptions.support.arrays import Flags, Floats, Integers
from assumptions.support.errors import raise_if_any
from portfolios.assets.inventory import COUPON_TYPES, Assets
from portfolios.assets.line_checks import row_problems
from portfolios.assets.lines import Lines

RISKLESS = 0
# The kinds of flow, in the order of `COUPON_TYPES`: an amount, an amount times the one-year rate
# fixed a year before, and an amount times the price index.
FIXED, FLOATING, LINKED = 0, 1, 2
# A floating bond's margin and redemption are plain amounts too. They are kept apart, with its book
# value, because its gains do not go to the capitalisation reserve.
MARGIN = 3


class Holdings(NamedTuple):
    """The assets as the engine takes them: bonds as flows by year, and the other classes as lines.

    `bond_flows[pool, kind, t]` falls at the end of year t; `bond_book` is the value after it.

    The first pool is riskless and the others are ratings. Kinds stop at the last that is held.
    """

    bond_flows: Floats
    bond_book: Floats
    lines: Lines
    cash: float

    @property
    def book_value(self) -> float:
        lines = self.lines.costs.sum() - self.lines.pdd
        return float(self.bond_book[..., 0].sum() + lines + self.cash)


def held_bonds(assets: Assets) -> Flags:
    return (assets.table["class"] == "bond") & (assets.table["book_value"] > 0)


def last_bond_year(assets: Assets) -> int:
    return int(np.ceil(assets.maturity[held_bonds(assets)].max(initial=0)))


def bond_kinds(assets: Assets) -> Integers:
    """The coupon type of each held bond: fixed, floating or linked to inflation."""
    types = assets.table["coupon_type"][held_bonds(assets)]
    return FLOATING * (types == COUPON_TYPES[FLOATING]) + LINKED * (types == COUPON_TYPES[LINKED])


def kinds_needed(coupon_types: Integers) -> int:
    """How many kinds of flow the ladders need, for bonds of these coupon types."""
    return 1 + (MARGIN if FLOATING in coupon_types else int(coupon_types.max(initial=FIXED)))


def unit_bond_flows(assets: Assets) -> Floats:
    """Flows by held bond and year end, for a nominal of 1.

    Those of a floating bond are its margin and redemption, and those of a linked one are real.
    """
    coupon, outstanding = (
        assets.table["coupon_rate"][held_bonds(assets), None],
        _outstanding(assets),
    )
    flows = np.zeros_like(outstanding)
    flows[:, 1:] = coupon * outstanding[:, :-1] - np.diff(outstanding, axis=1)
    return flows


def expected_bond_flows(
    assets: Assets, discount: Floats, price_index: Floats | float = 1.0
) -> Floats:
    """`unit_bond_flows` at the forward one-year rates of `discount`, indexed to `price_index`."""
    legs, kinds = _legs(assets, MARGIN + 1), [np.ones_like(discount), np.zeros_like(discount)]
    kinds[FLOATING][1:] = discount[:-1] / discount[1:] - 1
    return (legs * np.stack([*kinds, kinds[FIXED] * price_index, kinds[FIXED]])).sum(axis=1)


def _outstanding(assets: Assets) -> Floats:
    """The nominal left after each year end.

    A maturity of k + f years is 1 - f of a k-year bond and f of a bond one year longer, which keeps
    the duration. What is due within a year is paid at the end of year 1.
    """
    maturity = assets.maturity[held_bonds(assets), None]
    return np.clip(np.maximum(maturity, 1) - np.arange(last_bond_year(assets) + 1), 0, 1)


def _legs(assets: Assets, kinds: int) -> Floats:
    """Flows by held bond, kind and year end, for a nominal of 1."""
    flows, kind = unit_bond_flows(assets), bond_kinds(assets)[:, None]
    floating = np.pad(_outstanding(assets)[:, :-1], ((0, 0), (1, 0)))
    fixed, floats, linked = kind == FIXED, kind == FLOATING, kind == LINKED
    legs = [flows * fixed, floating * floats, flows * linked, flows * floats]
    return np.stack(legs[:kinds], axis=1)


def bond_legs(assets: Assets, prices: Floats, pools: Integers) -> tuple[Floats, Floats]:
    """Flows and book values by held bond, kind and year end.

    Each bond's flows are scaled to its price, so that it earns no spread without risk.
    """
    legs, bonds = _legs(assets, prices.shape[1]), held_bonds(assets)
    unit_values = (legs * prices[pools]).sum(axis=(1, 2))
    worthless = np.zeros(len(bonds), dtype=bool)
    worthless[bonds] = unit_values <= 0
    entry = "assets.coupons_outweigh_redemption"
    raise_if_any(row_problems(assets.table, worthless, "coupon_rate", entry))
    legs *= (assets.market_value[bonds] / unit_values)[:, None, None]

    own = np.arange(len(legs)), np.where(bond_kinds(assets) == FLOATING, MARGIN, bond_kinds(assets))
    book = np.zeros_like(legs)
    book[own] = _book_values(legs[own], assets.table["book_value"][bonds])
    return legs, book


def _ladders(assets: Assets, prices: Floats, pools: Integers) -> tuple[Floats, Floats]:
    """Add up the bonds of each pool."""
    legs, book = bond_legs(assets, prices, pools)
    flows, books = (
        np.stack([each[pools == pool].sum(axis=0) for pool in range(len(prices))])
        for each in (legs, book)
    )
    return flows, books


def build_holdings(assets: Assets, prices: Floats, pools: Integers, lines: Lines) -> Holdings:
    """Turn the inventory into the engine's arrays.

    `prices[pool, kind, year]` are today's, and `pools` are those of the held bonds.
    """
    flows, book = _ladders(assets, prices[..., : last_bond_year(assets) + 1], pools)
    cash = float(assets.market_value[assets.table["class"] == "cash"].sum())
    return Holdings(flows, book, lines, cash)


def _book_values(flows: Floats, opening: Floats) -> Floats:
    """Each bond's book value by year end, at the constant yield that gives its opening one."""
    later = flows[:, 1:]
    # Bisection, since a negative coupon can mislead Newton's method.
    low, high = np.full(len(flows), -4.0), np.full(len(flows), 30.0)
    for _ in range(60):
        middle = (low + high) / 2
        factor = np.exp(-middle)
        discounts = np.broadcast_to(factor[:, None], later.shape).cumprod(axis=1)
        too_low = np.einsum("bt,bt->b", later, discounts) > opening
        low, high = np.where(too_low, middle, low), np.where(too_low, high, middle)
    book = np.zeros_like(flows)
    for year in range(flows.shape[1] - 1, 1, -1):
        book[:, year - 1] = (book[:, year] + flows[:, year]) * factor
    book[:, 0] = opening
    return book
