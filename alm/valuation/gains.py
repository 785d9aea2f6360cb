"""Deflated gains on what was held. They come from holdings and prices, not from the cash accounts.

Opening assets plus these gains must equal all deflated payments, on every path. Each has a mean of
zero, so they also serve as control variates.
"""

from __future__ import annotations

import numpy as np

from alm.fund.assets.bond_fund_growth import bond_fund_growth
from alm.fund.assets.bond_market import opening_prices
from alm.projection.engine import Projection
from alm.rules.state import BOND_FUNDS
from assumptions.support.arrays import Floats
from esg.scenarios.paths import INDICES


def opening_assets(projection: Projection) -> Floats:
    """The market value before any payment, by scenario."""
    holdings, opening = projection.fund.holdings, projection.accounts[:, 0]
    _, kinds, years = holdings.bond_flows.shape
    prices = opening_prices(projection.scenarios, kinds)[..., :years]
    linked = opening["units"] + opening["unit_linked_benefits"]
    bonds = (prices * holdings.bond_flows).sum(axis=(1, 2, 3))
    lines = holdings.lines
    moved = bond_fund_growth(lines.bond_funds, projection.scenarios)[:, 0] - 1
    bonds += (moved * lines.values[lines.starts[BOND_FUNDS] :]).sum(axis=1)
    return bonds + lines.values.sum() + holdings.cash + linked


def deflated_gains(projection: Projection) -> Floats:
    """By scenario, year from 1, and class: bonds and bond funds, equity, property, cash, units."""
    scenarios, before = projection.scenarios, projection.accounts[:, :-1]
    after = projection.accounts[:, 1:]
    bonds = before["bonds"] + before["bond_funds"]
    pairs = [(bonds, after["bonds_carried"] + after["bond_funds_carried"])]
    for name in INDICES:
        index = scenarios.indices[name]
        pairs.append((before[name], before[name] * index[:, 1:] / index[:, :-1]))
    pairs.append((before["cash"], before["cash"] / scenarios.zero_coupon[:, :-1, 1]))
    if projection.unit_flows or projection.fund.rules.has_switches:
        pairs.append((before["units"], after["units_carried"]))
    start, end = scenarios.deflator[:, :-1], scenarios.deflator[:, 1:]
    return np.stack([end * carried - start * held for held, carried in pairs], axis=-1)
