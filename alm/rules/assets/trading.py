"""Trading back to the target weights, by market value."""

from __future__ import annotations

from alm.rules.accounts import Year
from alm.rules.assets.bonds import buy_bonds, sell_bonds
from alm.rules.assets.index_assets import class_total, trade_to
from alm.rules.compiled import rule
from alm.rules.rule_settings import Rules
from alm.rules.state import BOND_FUNDS, EQUITY, PROPERTY, BondMarket, Ladders, State


@rule
def target_weights(rules: Rules, year: int) -> tuple[float, float, float]:
    """Decide the weights of bonds, equity and property at the end of `year`. Cash has the rest."""
    weights = rules.target_weights[year]
    return weights[0], weights[1], weights[2]


@rule
def rebalance(
    rules: Rules, state: State, ladders: Ladders, market: BondMarket, year: int, now: Year
) -> None:
    """Once any class leaves its corridor, all go back to target. Nothing is sold short.

    The weights apply to the assets less `set_aside`. Bond funds count as bonds: they are sold with
    them pro rata, and never bought.
    """
    if year < rules.investment.first_trading_year:
        return
    bond_weight, equity_weight, estate_weight = target_weights(rules, year)
    funds = class_total(state, state.line_value, BOND_FUNDS)
    equity = class_total(state, state.line_value, EQUITY)
    estate = class_total(state, state.line_value, PROPERTY)
    bonds = now.bonds + funds
    total = max(bonds + equity + estate + now.cash - now.set_aside, 0.0)
    bonds_over = bonds - bond_weight * total
    equity_over = equity - equity_weight * total
    estate_over = estate - estate_weight * total
    cash_under = bonds_over + equity_over + estate_over
    drift = max(abs(bonds_over), abs(equity_over), abs(estate_over), abs(cash_under))
    if drift <= rules.investment.corridor * total:
        return
    funds_sold = funds * (bonds_over / bonds) if bonds_over > 0 else 0.0
    if bonds_over > 0 and now.bonds > 0:
        sell_bonds(ladders, market, year, bonds_over - funds_sold, now)
    elif bonds_over <= 0 and bond_weight > 0:
        buy_bonds(ladders, market, year, -bonds_over, now)
    targets = (equity_weight * total, estate_weight * total, funds - funds_sold)
    for kind in range(BOND_FUNDS + 1 if funds_sold > 0 else BOND_FUNDS):
        trade_to(state, kind, targets[kind], now)
