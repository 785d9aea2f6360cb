"""The modified duration of each bond, on its real coupon dates (article 176(2))."""

from __future__ import annotations

import numpy as np

from assumptions.support.arrays import Flags, Floats
from assumptions.support.notices import Notice
from esg.curves.curve import Curve
from portfolios.assets.holdings import FLOATING, bond_kinds, held_bonds, last_bond_year
from portfolios.assets.inventory import Assets

# A price this many times above or below that of the same flows without risk is a slip of unit.
ABSURD_PRICE_RATIO = 5.0
# A nominal that moves the duration by more than this share is worth a second look.
LARGE_SWAY = 0.2


def modified_durations(assets: Assets, curve: Curve, matters: Flags) -> tuple[Floats, list[Notice]]:
    """By line: a bond fund's as it is given, a bond's at the yield that gives its price, else 0.

    The price is the market value over the nominal. With no nominal, or an absurd one, the bond is
    priced on the curve. The warnings say so, for the lines in `matters`.
    """
    table, bonds = assets.table, held_bonds(assets)
    times, flows = _coupons(assets, curve)
    riskless = (flows * curve.discount(times.ravel()).reshape(times.shape)).sum(axis=1)
    nominal = table["nominal"][bonds]
    given = nominal > 0
    price = assets.market_value[bonds] / np.where(given, nominal, np.inf)
    usable = (price < riskless * ABSURD_PRICE_RATIO) & (price > riskless / ABSURD_PRICE_RATIO)
    on_curve = _at_price(times, flows, riskless)
    own = _at_price(times, flows, np.where(usable, price, riskless))
    swayed = np.abs(own - on_curve) > LARGE_SWAY * np.maximum(on_curve, 1)

    warnings = []
    for odd, text in (
        (~given, Notice("solvency.no_nominal")),
        (given & ~usable, Notice("solvency.absurd_nominal")),
        (swayed, Notice("solvency.nominal_sways_duration", share=LARGE_SWAY)),
    ):
        lines = bonds.copy()
        lines[bonds] = odd
        warnings += table.remark(lines & matters, "nominal", text)
    durations = np.where(table["class"] == "bond-fund", np.nan_to_num(table["duration"]), 0.0)
    durations[bonds] = own
    return durations, warnings


def _coupons(assets: Assets, curve: Curve) -> tuple[Floats, Floats]:
    """The terms and the flows of a nominal of 1, counting whole years back from the maturity.

    A floating bond counts as a fixed bond that pays its forward coupons. An inflation-linked bond
    is measured on its real flows.
    """
    bonds = held_bonds(assets)
    times = assets.maturity[bonds, None] - np.arange(max(last_bond_year(assets), 1))
    due, times = times > 1e-9, np.maximum(times, 0)
    fixing = np.maximum(times - 1, 0).ravel()
    forward = (curve.discount(fixing) / curve.discount(fixing + 1) - 1).reshape(times.shape)
    floats = (bond_kinds(assets) == FLOATING)[:, None]
    flows = (assets.table["coupon_rate"][bonds, None] + floats * forward) * due
    flows[:, 0] += 1
    return times, flows


def _at_price(times: Floats, flows: Floats, price: Floats) -> Floats:
    """The mean term of the flows, discounted at the yield y that gives `price`, over 1 + y."""
    low, high = np.full(len(flows), -2.0), np.full(len(flows), 5.0)
    for _ in range(60):  # bisection on the continuous yield
        rate = (low + high) / 2
        worth = flows * np.exp(-rate[:, None] * times)
        too_low = worth.sum(axis=1) > price
        low, high = np.where(too_low, rate, low), np.where(too_low, high, rate)
    return (worth * times).sum(axis=1) / worth.sum(axis=1) * np.exp(-rate)
