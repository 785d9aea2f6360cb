"""Deflated gains on what was held. They come from holdings and prices, not from the cash accounts.

Opening assets plus these gains must equal all deflated payments, on every path. Each has a mean of
zero, so they also serve as control variates.
"""

from __future__ import annotations

import numpy as np

from alm.fund.bond_market import opening_prices
from alm.projection.engine import Projection
from alm.projection.other_business import unit_prices
from assumptions.support.arrays import Floats
from esg.scenarios.paths import INDICES


def opening_assets(projection: Projection) -> Floats:
    """The market value before any payment, by scenario."""
    holdings, units = projection.fund.holdings, projection.fund.liabilities.units
    _, kinds, years = holdings.bond_flows.shape
    prices = opening_prices(projection.scenarios, kinds)[..., :years]
    linked = (units.held[0] + units.paid[0]).sum() if units else 0.0
    bonds = (prices * holdings.bond_flows).sum(axis=(1, 2, 3))
    return bonds + holdings.line_value.sum() + holdings.cash + linked


def deflated_gains(projection: Projection) -> Floats:
    """By scenario, year from 1, and class: bonds, equity, property, cash, then any units."""
    scenarios, before = projection.scenarios, projection.accounts[:, :-1]
    pairs = [(before["bonds"], projection.accounts["bonds_carried"][:, 1:])]
    for name in INDICES:
        index = scenarios.indices[name]
        pairs.append((before[name], before[name] * index[:, 1:] / index[:, :-1]))
    pairs.append((before["cash"], before["cash"] / scenarios.zero_coupon[:, :-1, 1]))
    if units := projection.fund.liabilities.units:
        carried = (unit_prices(scenarios)[:, 1:] * units.held[:-1]).sum(axis=-1)
        pairs.append((before["units"], carried))
    start, end = scenarios.deflator[:, :-1], scenarios.deflator[:, 1:]
    return np.stack([end * carried - start * held for held, carried in pairs], axis=-1)
