"""The order of a year's steps, and the loop over years and scenarios."""

from __future__ import annotations

import math

from alm.rules.accounts import Accounts, Year
from alm.rules.asking import (
    DYNAMIC_LAPSE,
    EXPECTED_RATE,
    GAINS,
    PPB_RELEASE,
    TARGET_RATE,
    answer,
    ask,
    has_failed,
    is_users,
    start_scenario,
)
from alm.rules.assets.bonds import collect_coupons, riskless_value, value_bonds
from alm.rules.assets.capitalisation_reserve import move_capitalisation_reserve
from alm.rules.assets.defaults import carry_risky_bonds, default_and_migrate
from alm.rules.assets.index_assets import carry_bond_funds, collect_dividends, turn_over
from alm.rules.assets.provisions import impair, move_pre
from alm.rules.assets.trading import rebalance
from alm.rules.books import (
    book_value,
    market_value,
    mid_year_benefits,
    other_business_flows,
    record_holdings,
)
from alm.rules.compiled import entry_point, rule, seldom_rule
from alm.rules.contract_year import close_contracts, run_contracts
from alm.rules.contracts.switches import expected_switches
from alm.rules.horizon import wind_up
from alm.rules.opening import open_books
from alm.rules.outflows import known_outflows
from alm.rules.result import distribute_result
from alm.rules.rule_settings import Rules
from alm.rules.sharing.crediting import record_needs
from alm.rules.sharing.ppb import pay_out_ppb
from alm.rules.sharing.profit_sharing import common_level, share_profits, show_position
from alm.rules.state import (
    CREDITED,
    EQUITY,
    LAPSED,
    PROPERTY,
    SWITCHED,
    BondMarket,
    Ladders,
    Opening,
    State,
    Switching,
)
from assumptions.support.arrays import Floats
from portfolios.assets.holdings import RISKLESS, Holdings
from portfolios.liabilities.cohorts import Cohorts


@entry_point
def project_scenarios(
    cohorts: Cohorts,
    holdings: Holdings,
    opening: Opening,
    rules: Rules,
    state: State,
    ladders: Ladders,
    markets: BondMarket,
    switching: Switching,
    accounts: Accounts,
    products: Accounts,
    cohort_rates: Floats,
) -> None:
    """Project each scenario, and fill in `accounts` and `products`. No rule sees the deflator.

    The caller has already set the accounts' market fields, such as `cash_rate`. The arrays of
    `markets` are by scenario and year end. `state` and `ladders` are working memory.
    `cohort_rates[scenario, year]`, unless it is empty, takes each cohort's rates.
    It stops after a scenario in which a user's rule has failed.
    """
    for s in range(len(accounts)):
        years = accounts[s]
        start_scenario(state, s)
        market = _market_at(markets, s, 0)
        open_books(cohorts, holdings, opening, rules, state, ladders, market, years, products[s, 0])
        for year in range(1, len(years)):
            before, now, own = years[year - 1], years[year], products[s, year]
            if is_users(state, EXPECTED_RATE):
                now.expected_rate = answer(state, EXPECTED_RATE, year, now.expected_rate, 0.0)
            if is_users(state, DYNAMIC_LAPSE):
                ask(state, DYNAMIC_LAPSE, year)
            run_contracts(cohorts, rules, state, year, switching.growth[s, year], now, own)
            run_mid_year(rules, before, now)
            if rules.investment.set_aside_outflows:
                now.set_aside = known_outflows(cohorts, rules, state, year, before)
                now.set_aside += now.death_floor_cost + expected_switches(
                    cohorts, rules, state, year, now
                )
            market = _market_at(markets, s, year)
            run_assets(rules, holdings, state, ladders, market, year, before, now)
            arrivals = switching.arrivals[s, year]
            run_year_end(cohorts, rules, state, year, arrivals, before, now, own)
            if len(cohort_rates):
                _keep_rates(rules, state, cohort_rates[s, year])
        wind_up(cohorts, state, years[0], years[-1])
        if has_failed(state):
            return


@rule
def _market_at(markets: BondMarket, s: int, year: int) -> BondMarket:
    prices, relative, moves, growth = markets
    return BondMarket(prices[s, year], relative[s, year], moves[s, year], growth[s, year])


@seldom_rule
def _keep_rates(rules: Rules, state: State, rates: Floats) -> None:
    for c in range(len(state.reserve)):
        rates[LAPSED, c], rates[CREDITED, c] = state.lapse[c], state.credited[c]
        if rules.has_switches:
            rates[SWITCHED, c] = state.to_units[c]


@rule
def run_mid_year(rules: Rules, before: Year, now: Year) -> None:
    """The fund's own expenses. Until year end, all mid-year flows earn or cost the rate on cash."""
    now.asset_expenses = rules.expenses.asset_rate * max(market_value(before), 0.0)
    now.overheads = rules.expenses.overhead * now.expense_index

    contract_flows = now.premiums - mid_year_benefits(now)
    expenses = now.contract_expenses + now.asset_expenses + now.overheads
    flows = contract_flows - expenses + other_business_flows(now)
    now.cash_interest = before.cash * now.cash_rate + flows * (math.sqrt(1 + now.cash_rate) - 1)
    now.cash = before.cash + flows + now.cash_interest
    now.yield_base = book_value(before) + flows / 2
    now.mean_provisions = before.reserves + before.ppb + (contract_flows - now.loadings) / 2


@seldom_rule
def run_assets(
    rules: Rules,
    holdings: Holdings,
    state: State,
    ladders: Ladders,
    market: BondMarket,
    year: int,
    before: Year,
    now: Year,
) -> None:
    """Income, defaults, trading and provisions, at year-end prices."""
    now.bonds_carried = riskless_value(ladders, market, RISKLESS, year, 0)
    collect_coupons(ladders, market, year, before, now)
    if len(market.transitions):
        carry_risky_bonds(ladders, market, year, now)
        default_and_migrate(ladders, market, year, now)
    value_bonds(ladders, market, year, now)
    yields = holdings.lines.yields
    collect_dividends(rules, state, yields, EQUITY, now.equity_return, now)
    collect_dividends(rules, state, yields, PROPERTY, now.property_return, now)
    carry_bond_funds(state, yields, market.fund_growth, now)
    now.cash += now.unit_linked_fees
    rebalance(rules, state, ladders, market, year, now)
    turn_over(state, rules.investment.turnover, now)
    move_capitalisation_reserve(rules, before, now)
    impair(rules, state, before, now)
    move_pre(rules, state, before, now)


@seldom_rule
def run_year_end(
    cohorts: Cohorts,
    rules: Rules,
    state: State,
    year: int,
    arrivals: Floats,
    before: Year,
    now: Year,
    own: Accounts,
) -> None:
    """Profit sharing, crediting, maturities, switches, tax and the dividend."""
    if is_users(state, TARGET_RATE) or is_users(state, GAINS) or is_users(state, PPB_RELEASE):
        show_position(rules, state, now)
    if is_users(state, TARGET_RATE):
        now.target_rate = answer(state, TARGET_RATE, year, now.target_rate, 0.0)
    base, sharing_base = record_needs(cohorts, rules, state, year, now)
    now.interest_base = base
    share_profits(cohorts, rules, state, year, before, now)
    # What the law or the PPB gives must reach someone, even if no contract promises a share.
    least_share = 0.0 if sharing_base > 0 else 1.0
    amount = now.discretionary_interest if base > 0 else 0.0
    level = common_level(cohorts, rules, state, year, amount, least_share, now)
    close_contracts(cohorts, rules, state, year, level, least_share, arrivals, now, own)
    now.credited_rate = now.credited_rate / base if base > 0 else 0.0
    now.ppb_paid = now.discretionary_interest - amount
    if now.reserves <= 0:
        pay_out_ppb(state.ppb, now)
    now.cash -= now.maturities + now.annuities_year_end + now.levies + now.ppb_paid
    now.cash -= now.death_floor_cost + now.switches_to_units - now.switches_to_euros
    distribute_result(rules, before, now)
    record_holdings(state, now)
