"""Deflated gains on what was held. They come from holdings and prices, not from the cash accounts.

Opening assets plus these gains must equal all deflated payments, on every path. Each has a mean of
zero, so they also serve as control variates.
"""

from __future__ import annotations

import numpy as np

from alm.other_business import unit_prices
from alm.projection import Projection
from assumptions.arrays import Floats
from esg.estimator import SCENARIOS_PER_CONTROL
from esg.scenarios import INDICES

PERIODS = 5
_ROUNDING = 1e-11


def opening_assets(projection: Projection) -> Floats:
    """The market value before any payment, by scenario."""
    holdings, units = projection.fund.holdings, projection.fund.liabilities.units
    prices = projection.scenarios.zero_coupon[:, 0, : len(holdings.bond_flows)]
    linked = (units.held[0] + units.paid[0]).sum() if units else 0.0
    bonds = (prices * holdings.bond_flows).sum(axis=1)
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


def control_variates(gains: Floats, scenarios: int) -> Floats:
    """Gains by class and period, with as many periods as the whole run can fit."""
    count, years, classes = gains.shape
    affordable = scenarios // SCENARIOS_PER_CONTROL
    if affordable < classes:
        return gains.sum(axis=(1, 2))[:, None][:, :affordable]
    periods = min(PERIODS, years, affordable // classes)
    starts = np.arange(periods) * years // periods
    return np.add.reduceat(gains, starts, axis=1).reshape(count, -1)


def without_rounding_noise(controls: Floats, assets: float) -> Floats:
    return controls[:, np.ptp(controls, axis=0) > _ROUNDING * abs(assets)]
