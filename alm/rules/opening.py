"""The fund at the valuation date."""

from __future__ import annotations

from alm.rules.accounts import Accounts
from alm.rules.assets.bonds import due_and_book, value_bonds
from alm.rules.assets.trading import rebalance
from alm.rules.books import record_holdings
from alm.rules.compiled import seldom_rule
from alm.rules.contracts.exits import pay_at_once
from alm.rules.rule_settings import Rules
from alm.rules.state import BOND_FUNDS, BondMarket, Ladders, Opening, State
from assumptions.support.arrays import Floats
from portfolios.assets.holdings import Holdings
from portfolios.liabilities.cohorts import Cohorts


@seldom_rule
def open_books(
    cohorts: Cohorts,
    holdings: Holdings,
    opening: Opening,
    rules: Rules,
    state: State,
    ladders: Ladders,
    market: BondMarket,
    years: Accounts,
    own: Accounts,
) -> None:
    """Reset the state for a new scenario, and write year 0 of its accounts."""
    now, first = years[0], years[1]
    _copy_ladders(holdings.bond_flows, ladders.flows)
    _copy_ladders(holdings.bond_book, ladders.book)
    _copy(holdings.lines.values, state.line_value)
    _copy(holdings.lines.costs, state.line_cost)
    for line in range(len(market.fund_growth)):
        state.line_value[state.line_starts[BOND_FUNDS] + line] *= market.fund_growth[line]
    _copy(opening.ppb, state.ppb)
    ladders.last_year[0] = holdings.bond_flows.shape[2] - 1
    value_bonds(ladders, market, 0, now)
    for pool in range(len(holdings.bond_book)):
        now.bonds_book += due_and_book(ladders, market, pool, 0)[1]
    now.cash, now.pdd = holdings.cash, holdings.lines.pdd
    for vintage in opening.ppb:
        now.ppb += vintage
    now.capitalisation_reserve, now.pre = opening.capitalisation_reserve, opening.pre
    now.tax_losses, now.legal_carry = opening.tax_losses, opening.legal_carry
    now.credited_rate = opening.credited_rate
    for slot in range(len(opening.memory)):
        state.desk[slot] = opening.memory[slot]

    for c in range(len(state.units) if rules.has_switches else 0):
        state.units[c] = state.guaranteed_units[c] = 0.0
    for product in range(len(own)):
        state.carried[product] = opening.carried[product]
        now.contractual_carry += opening.carried[product]
        pay_at_once(cohorts, state, product, now, first, own[product])
    now.bond_gains, now.floater_gains = opening.bond_gains, opening.floater_gains
    now.index_gains = opening.index_gains
    if now.surrenders > 0 or rules.investment.trade_at_opening:
        rebalance(rules, state, ladders, market, 0, now)
    record_holdings(state, now)
    # What this trade realises is income of the first year, not opening own funds.
    now.own_funds -= now.bond_gains + now.index_gains + first.penalties
    first.bond_gains, first.index_gains = now.bond_gains, now.index_gains
    first.floater_gains = now.floater_gains
    now.bond_gains = now.index_gains = now.floater_gains = 0.0


@seldom_rule
def _copy_ladders(source: Floats, target: Floats) -> None:
    """Pad with zeros: the target has room for the years and kinds of bonds bought later."""
    for pool in range(target.shape[0]):
        for kind in range(target.shape[1]):
            held = source[pool, kind] if kind < source.shape[1] else source[pool, 0, :0]
            _copy(held, target[pool, kind])


@seldom_rule
def _copy(source: Floats, target: Floats) -> None:
    for index in range(len(target)):
        target[index] = source[index] if index < len(source) else 0.0
