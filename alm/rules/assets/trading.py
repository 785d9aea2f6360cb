"""Trading back to the target weights, by market value."""

from __future__ import annotations

from alm.rules.accounts import Year
from alm.rules.asking import ALLOCATION, BONDS_TO_BUY, ask, is_users
from alm.rules.assets.bonds import buy_bonds, sell_bonds
from alm.rules.assets.index_assets import class_total, record_lines, trade_to
from alm.rules.compiled import rule, seldom_rule
from alm.rules.rule_settings import Rules
from alm.rules.state import ANSWER, BOND_FUNDS, EQUITY, GIVEN, PROPERTY, BondMarket, Ladders, State


@rule
def target_weights(rules: Rules, year: int) -> tuple[float, float, float]:
    """Decide the weights of bonds, equity and property at the end of `year`. Cash has the rest."""
    weights = rules.target_weights[year]
    return weights[0], weights[1], weights[2]


@seldom_rule
def _users_weights(rules: Rules, state: State, year: int, now: Year) -> tuple[float, float, float]:
    """Until an allocation of the study applies, the built-in answer is to keep what is held."""
    record_lines(state, now)
    weights, desk = target_weights(rules, year), state.desk
    bonds = now.bonds + now.bond_funds
    held = bonds + now.equity + now.property
    total = max(held + now.cash - now.set_aside, held)
    if year < rules.investment.first_trading_year and total > 0:
        weights = bonds / total, now.equity / total, now.property / total
    desk[ANSWER], desk[ANSWER + 1], desk[ANSWER + 2] = weights
    ask(state, ALLOCATION, year)
    return desk[ANSWER], desk[ANSWER + 1], desk[ANSWER + 2]


@seldom_rule
def _ask_for_shares(state: State, ladders: Ladders, year: int, amount: float, now: Year) -> None:
    """Leave on the desk each line's share of the purchases."""
    if not is_users(state, ALLOCATION):  # which has recorded them already
        record_lines(state, now)
    state.desk[GIVEN] = amount
    for line in range(len(ladders.purchase_weights)):
        state.desk[ANSWER + line] = ladders.purchase_weights[line]
    ask(state, BONDS_TO_BUY, year)
    for line in range(len(ladders.last_shares)):
        ladders.last_shares[line] = state.desk[ANSWER + line]


@seldom_rule
def rebalance(
    rules: Rules, state: State, ladders: Ladders, market: BondMarket, year: int, now: Year
) -> None:
    """Once any class leaves its corridor, all go back to target. Nothing is sold short.

    The weights apply to the assets less `set_aside`. Bond funds count as bonds: they are sold with
    them pro rata, and never bought. A user's rule is not asked at the valuation date.
    """
    if year > 0 and is_users(state, ALLOCATION):
        bond_weight, equity_weight, estate_weight = _users_weights(rules, state, year, now)
    elif year >= rules.investment.first_trading_year:
        bond_weight, equity_weight, estate_weight = target_weights(rules, year)
    else:
        return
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
    is_asked = year == 0 and rules.investment.trade_at_opening
    if drift <= (0.0 if is_asked else rules.investment.corridor) * total:
        return
    funds_sold = funds * (bonds_over / bonds) if bonds_over > 0 else 0.0
    if bonds_over > 0 and now.bonds > 0:
        sell_bonds(ladders, market, year, bonds_over - funds_sold, now)
    elif bonds_over <= 0 and bond_weight > 0:
        shares = ladders.purchase_weights
        if year > 0 and is_users(state, BONDS_TO_BUY):
            _ask_for_shares(state, ladders, year, -bonds_over, now)
            shares = state.desk[ANSWER:]
        buy_bonds(ladders, market, year, -bonds_over, shares, now)
    targets = (equity_weight * total, estate_weight * total, funds - funds_sold)
    for kind in range(BOND_FUNDS + 1 if funds_sold > 0 else BOND_FUNDS):
        trade_to(state, kind, targets[kind], now)
