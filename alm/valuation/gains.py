"""Deflated gains on what was held. They come from holdings and prices, not from the cash accounts.

Opening assets plus these gains must equal all deflated payments, on every path. Each has a mean of
zero, so they also serve as control variates.
"""

from __future__ import annotations

import numpy as np

from alm.fund.assets.bond_fund_growth import bond_fund_growth
from alm.fund.assets.bond_market import opening_prices
from alm.projection.engine import Projection
from alm.projection.fields import add_up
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
    scenarios = projection.scenarios
    has_units = bool(projection.unit_flows or projection.fund.rules.has_switches)
    sums = [["bonds_carried", "bond_funds_carried"], *[["units_carried"]] * has_units]
    classes = [["bonds", "bond_funds"], *([name] for name in INDICES), ["cash"]]
    lines = add_up(projection.accounts, sums + classes + [["units"]] * has_units)
    (bonds, *units), held = lines[: len(sums), :, 1:], lines[len(sums) :, :, :-1]
    carried = [bonds]
    for name, amount in zip(INDICES, held[1:], strict=False):
        index = scenarios.indices[name]
        carried.append(amount * index[:, 1:] / index[:, :-1])
    carried += [held[len(carried)] / scenarios.zero_coupon[:, :-1, 1], *units]
    gains = scenarios.deflator[:, 1:] * np.stack(carried) - scenarios.deflator[:, :-1] * held
    return np.moveaxis(gains, 0, -1)
