"""The lines that are booked at cost. `kind` is EQUITY, PROPERTY or BOND_FUNDS."""

from __future__ import annotations

from alm.rules.accounts import Year
from alm.rules.compiled import rule
from alm.rules.rule_settings import Rules
from alm.rules.state import BOND_FUNDS, EQUITY, PROPERTY, State
from assumptions.support.arrays import Floats
from portfolios.assets.lines import INDEX_YIELD


@rule
def class_total(state: State, by_line: Floats, kind: int) -> float:
    total, lines = 0.0, by_line[state.line_starts[kind] : state.line_starts[kind + 1]]
    for line in range(len(lines)):
        total += lines[line]
    return total


@rule
def record_lines(state: State, now: Year) -> None:
    """Write the bond funds, equity and property in the accounts, as they now stand."""
    now.bond_funds = class_total(state, state.line_value, BOND_FUNDS)
    now.bond_funds_cost = class_total(state, state.line_cost, BOND_FUNDS)
    now.equity = class_total(state, state.line_value, EQUITY)
    now.property = class_total(state, state.line_value, PROPERTY)
    now.equity_cost = class_total(state, state.line_cost, EQUITY)
    now.property_cost = class_total(state, state.line_cost, PROPERTY)


@rule
def collect_dividends(
    rules: Rules, state: State, yields: Floats, kind: int, total_return: float, now: Year
) -> None:
    """Dividends and rents come out of the total return, never on top of it."""
    first, paid = state.line_starts[kind], 0.0
    values, own = state.line_value[first : state.line_starts[kind + 1]], yields[first:]
    for line in range(len(values)):
        value = values[line] * (1 + total_return)
        income = value * (rules.income_yields[kind] if own[line] == INDEX_YIELD else own[line])
        values[line] = value - income
        paid += income
    now.dividends_and_rents += paid
    now.cash += paid


@rule
def carry_bond_funds(state: State, yields: Floats, growth: Floats, now: Year) -> None:
    """Each line earns its own total return, and pays its income out of it."""
    first = state.line_starts[BOND_FUNDS]
    for line in range(len(growth)):
        value = state.line_value[first + line] * growth[line]
        income = value * yields[first + line]
        state.line_value[first + line] = value - income
        now.bond_funds_carried += value
        now.dividends_and_rents += income
        now.cash += income


@rule
def trade_to(state: State, kind: int, target: float, now: Year) -> None:
    """Buy or sell until the class is worth `target`, pro rata to its lines' values."""
    value, first = class_total(state, state.line_value, kind), state.line_starts[kind]
    now.cash -= target - value
    if value == 0:
        state.line_value[first] += target
        state.line_cost[first] += target
        return
    values, costs, gains = state.line_value[first:], state.line_cost[first:], 0.0
    for line in range(state.line_starts[kind + 1] - first):
        bought = values[line] * (target / value - 1)
        cost = bought if bought > 0 else costs[line] * (target / value - 1)
        values[line] += bought
        costs[line] += cost
        gains += cost - bought
    now.index_gains += gains


@rule
def turn_over(state: State, share: float, now: Year) -> None:
    """Sell `share` of every line and buy it back, which realises gains and losses alike."""
    gains = 0.0
    for line in range(len(state.line_value)):
        gain = share * (state.line_value[line] - state.line_cost[line])
        state.line_cost[line] += gain
        gains += gain
    now.index_gains += gains


@rule
def unrealised_gain(state: State, now: Year) -> float:
    """Market value less book value after the PDD, over all lines, so that losses offset gains."""
    gain = now.pdd
    for line in range(len(state.line_value)):
        gain += state.line_value[line] - state.line_cost[line]
    return gain


@rule
def realise_gains(state: State, amount: float, now: Year) -> float:
    """Sell and buy back the lines that stand at a gain, for up to `amount`."""
    available = 0.0
    for line in range(len(state.line_value)):
        available += max(state.line_value[line] - state.line_cost[line], 0.0)
    realised = min(amount, available)
    if realised > 0:
        for line in range(len(state.line_value)):
            gain = max(state.line_value[line] - state.line_cost[line], 0.0)
            state.line_cost[line] += gain * (realised / available)
    now.index_gains += realised
    return realised
