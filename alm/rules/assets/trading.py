"""Trading back to the target weights, by market value."""

from __future__ import annotations

from alm.rules.accounts import Year
from alm.rules.assets.bonds import buy_bonds, sell_bonds
from alm.rules.assets.index_assets import class_total, trade_to
from alm.rules.compiled import rule
from alm.rules.rule_settings import Rules
from alm.rules.state import EQUITY, PROPERTY, BondMarket, Ladders, State


@rule
def rebalance(
    rules: Rules, state: State, ladders: Ladders, market: BondMarket, year: int, now: Year
) -> None:
    """Once any class leaves its corridor, all go back to target. Nothing is sold short."""
    equity = class_total(state, state.line_value, EQUITY)
    estate = class_total(state, state.line_value, PROPERTY)
    total = max(now.bonds + equity + estate + now.cash, 0.0)
    bonds_over = now.bonds - rules.investment.weights.bond * total
    equity_over = equity - rules.index_weights[EQUITY] * total
    estate_over = estate - rules.index_weights[PROPERTY] * total
    cash_under = bonds_over + equity_over + estate_over
    drift = max(abs(bonds_over), abs(equity_over), abs(estate_over), abs(cash_under))
    if not rules.investment.trades or drift <= rules.investment.corridor * total:
        return
    if bonds_over > 0:
        sell_bonds(ladders, year, bonds_over, now)
    elif rules.investment.weights.bond > 0:
        buy_bonds(ladders, market, year, -bonds_over, now)
    for kind in range(2):
        trade_to(state, kind, rules.index_weights[kind] * total, now)
