"""Deflated gains on what was held. They come from holdings and prices, not from the cash accounts.

Opening assets plus these gains must equal all deflated payments, on every path. Each has a mean of
zero, so they also serve as control variates.
"""

from __future__ import annotations

import numpy as np

from alm.fund.assets.bond_fund_growth import bond_fund_growth
from alm.fund.assets.bond_market import opening_prices
from alm.projection.engine import Projection
from alm.rules.accounts import Accounts
from alm.rules.state import BOND_FUNDS
from assumptions.support.arrays import Floats
from assumptions.support.jit import array_loop
from esg.scenarios.paths import INDICES, Scenarios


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
    gains = np.empty((5, scenarios.count, scenarios.horizon))
    _deflate(projection.accounts, scenarios.deflator.copy(), yearly_growth(scenarios), gains)
    has_units = bool(projection.unit_flows or projection.fund.rules.has_switches)
    return gains[: 4 + has_units].transpose(1, 2, 0)


def yearly_growth(scenarios: Scenarios) -> Floats:
    """What 1 in cash, in equity and in property becomes, by scenario and year from 1."""
    indices = (scenarios.indices[name] for name in INDICES)
    growths = [index[:, 1:] / index[:, :-1] for index in indices]
    return np.array([1 / scenarios.zero_coupon[:, :-1, 1], *growths])


@array_loop
def _deflate(accounts: Accounts, deflator: Floats, growth: Floats, gains: Floats) -> None:
    _, count, years = gains.shape
    for s in range(count):
        for t in range(years):
            held, now = accounts[s, t], accounts[s, t + 1]
            opening, closing = deflator[s, t], deflator[s, t + 1]
            bonds = now.bonds_carried + now.bond_funds_carried
            gains[0, s, t] = closing * bonds - opening * (held.bonds + held.bond_funds)
            gains[1, s, t] = held.equity * (closing * growth[1, s, t] - opening)
            gains[2, s, t] = held.property * (closing * growth[2, s, t] - opening)
            gains[3, s, t] = held.cash * (closing * growth[0, s, t] - opening)
            gains[4, s, t] = closing * now.units_carried - opening * held.units
