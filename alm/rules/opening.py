"""The fund at the valuation date."""

from __future__ import annotations

from alm.accounts import Accounts
from alm.compiled import rule
from alm.rules.bonds import ladder_value
from alm.rules.books import record_holdings
from alm.rules.exits import pay_at_once
from alm.rules.trading import rebalance
from alm.state import Opening, Rules, State
from assumptions.arrays import Floats
from portfolios.cohorts import Cohorts
from portfolios.holdings import Holdings


@rule
def open_books(
    cohorts: Cohorts,
    holdings: Holdings,
    opening: Opening,
    rules: Rules,
    state: State,
    prices: Floats,
    years: Accounts,
    own: Accounts,
) -> None:
    now, first = years[0], years[1]
    _copy(holdings.bond_flows, state.bond_flows)
    _copy(holdings.bond_book, state.bond_book)
    _copy(holdings.line_value, state.line_value)
    _copy(holdings.line_cost, state.line_cost)
    _copy(opening.ppb, state.ppb)
    state.last_bond_year[0] = len(holdings.bond_flows) - 1
    now.bonds = ladder_value(state, 0, prices, 1)
    now.cash = holdings.cash
    for vintage in opening.ppb:
        now.ppb += vintage
    now.capitalisation_reserve, now.pre = opening.capitalisation_reserve, opening.pre

    for product in range(len(own)):
        pay_at_once(cohorts, state, product, now, first, own[product])
    if now.surrenders > 0:
        rebalance(rules, state, 0, prices, now)
    record_holdings(state, 0, now)
    # What a mass lapse realises is income of the first year, not opening own funds.
    now.own_funds -= now.bond_gains + now.index_gains + first.penalties
    first.bond_gains, first.index_gains = now.bond_gains, now.index_gains
    now.bond_gains = now.index_gains = 0.0


@rule
def _copy(source: Floats, target: Floats) -> None:
    for index in range(len(target)):
        target[index] = source[index] if index < len(source) else 0.0
