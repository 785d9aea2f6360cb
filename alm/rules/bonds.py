"""The bond ladder. `prices[m]` is the price, at the end of `year`, of 1 paid m years later."""

from __future__ import annotations

from alm.accounts import Year
from alm.compiled import rule
from alm.state import Rules, State
from assumptions.arrays import Floats


@rule
def ladder_value(state: State, year: int, prices: Floats, first_tenor: int) -> float:
    flows = state.bond_flows[year + first_tenor : state.last_bond_year[0] + 1]
    later = prices[first_tenor:]
    value = 0.0
    for m in range(len(flows)):
        value += flows[m] * later[m]
    return value


@rule
def collect_coupons(state: State, year: int, prices: Floats, now: Year) -> None:
    """Coupons and redemptions come in; income is those flows plus the change in book value."""
    now.cash += state.bond_flows[year]
    now.bond_income = state.bond_flows[year] + state.bond_book[year] - state.bond_book[year - 1]
    now.bonds = ladder_value(state, year, prices, 1)


@rule
def sell_bonds(state: State, year: int, amount: float, now: Year) -> None:
    share = amount / now.bonds
    now.bond_gains += amount - share * state.bond_book[year]
    for later in range(year, state.last_bond_year[0]):
        state.bond_book[later] *= 1 - share
        state.bond_flows[later + 1] *= 1 - share
    now.bonds -= amount
    now.cash += amount


@rule
def buy_bonds(
    rules: Rules, state: State, year: int, prices: Floats, amount: float, now: Year
) -> None:
    """Par bonds, whose coupon is negative when rates are."""
    maturity, annuity = rules.bond_maturity, 0.0
    for m in range(1, maturity + 1):
        annuity += prices[m]
    coupon = amount * (1 - prices[maturity]) / annuity
    for later in range(year, year + maturity):
        state.bond_book[later] += amount
        state.bond_flows[later + 1] += coupon
    state.bond_flows[year + maturity] += amount
    state.last_bond_year[0] = max(state.last_bond_year[0], year + maturity)
    now.bonds += amount
    now.cash -= amount
