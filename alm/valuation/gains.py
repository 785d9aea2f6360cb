"""Deflated gains on what was held. They come from holdings and prices, not from the cash accounts.

Opening assets plus these gains must equal all deflated payments, on every path. Each has a mean of
zero, so they also serve as control variates.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from alm.fund.assets.bond_fund_growth import bond_fund_growth
from alm.fund.assets.bond_market import opening_prices
from alm.projection.engine import Projection
from alm.rules.accounts import Accounts
from alm.rules.compiled import measure_entry_point, rule
from alm.rules.state import BOND_FUNDS
from assumptions.support.arrays import Floats
from assumptions.support.by_address import pass_by_address
from esg.scenarios.paths import INDICES, Scenarios

CLASSES = 5
BONDS, EQUITY, ESTATE, CASH, UNITS = range(CLASSES)


class Prices(NamedTuple):
    """A block's `Scenarios`, as compiled code reads them."""

    deflator: Floats
    zero_coupon: Floats
    equity: Floats
    property: Floats


pass_by_address(Prices)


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
    count, years = projection.scenarios.count, projection.fund.horizon
    gains, returns = np.empty((count, CLASSES, years)), np.empty((CLASSES, years))
    _fill_block(projection.accounts, prices_of(projection.scenarios), returns, gains)
    return gains[:, : classes_held(projection)].swapaxes(1, 2)


def classes_held(projection: Projection) -> int:
    return CLASSES if projection.unit_flows or projection.fund.rules.has_switches else UNITS


def prices_of(scenarios: Scenarios) -> Prices:
    arrays = (scenarios.deflator, scenarios.zero_coupon, *(scenarios.indices[n] for n in INDICES))
    return Prices(*(np.require(each, float, ["C", "W"]) for each in arrays))


@measure_entry_point
def _fill_block(accounts: Accounts, prices: Prices, returns: Floats, gains: Floats) -> None:
    for s in range(len(accounts)):
        fill_gains(accounts[s], prices, s, returns, gains[s])


@rule
def fill_gains(years: Accounts, prices: Prices, s: int, returns: Floats, gains: Floats) -> None:
    """Scenario `s`'s gains by class and year, and its `returns` on 1 in cash and in each index."""
    for t in range(len(years) - 1):
        held, now = years[t], years[t + 1]
        opening, closing = prices.deflator[s, t], prices.deflator[s, t + 1]
        returns[EQUITY, t] = closing * (prices.equity[s, t + 1] / prices.equity[s, t]) - opening
        returns[ESTATE, t] = closing * (prices.property[s, t + 1] / prices.property[s, t]) - opening
        returns[CASH, t] = closing / prices.zero_coupon[s, t, 1] - opening
        bonds = now.bonds_carried + now.bond_funds_carried
        gains[BONDS, t] = closing * bonds - opening * (held.bonds + held.bond_funds)
        gains[EQUITY, t] = held.equity * returns[EQUITY, t]
        gains[ESTATE, t] = held.property * returns[ESTATE, t]
        gains[CASH, t] = held.cash * returns[CASH, t]
        gains[UNITS, t] = closing * now.units_carried - opening * held.units
