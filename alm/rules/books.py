"""Totals of the accounts that several rules need."""

from __future__ import annotations

from alm.rules.accounts import Year
from alm.rules.assets.index_assets import record_lines
from alm.rules.compiled import rule
from alm.rules.rule_settings import Rules
from alm.rules.state import State


@rule
def market_value(year: Year) -> float:
    return year.bonds + year.bond_funds + year.equity + year.property + year.cash


@rule
def book_value(year: Year) -> float:
    bonds = year.bonds_book + year.bond_funds_cost
    return bonds + year.equity_cost + year.property_cost - year.pdd + year.cash


@rule
def mid_year_benefits(now: Year) -> float:
    return now.deaths + now.surrenders + now.partial_surrenders + now.annuities_mid_year


@rule
def other_business_flows(now: Year) -> float:
    """What unit-linked and scheduled business bring in at mid-year."""
    paid = now.scheduled_benefits + now.scheduled_expenses + now.unit_linked_expenses
    return now.scheduled_premiums - paid + now.unit_linked_loadings


@rule
def interest_paid(now: Year) -> float:
    """The year's interest that no decision on profit sharing can change."""
    return now.guaranteed_interest + now.exit_interest


@rule
def set_yield(rules: Rules, now: Year) -> None:
    """The yield (taux de rendement): financial income / `yield_base`.

    It is 0 where that base is not positive.
    """
    now.financial_income = (
        (now.cash_interest + now.bond_income + now.dividends_and_rents)
        + (now.index_gains + now.bond_gains - now.default_losses)
        - (now.capitalisation_change + now.pre_change + now.pdd_change)
    )
    netted = now.asset_expenses if rules.accounting.yield_net_of_asset_expenses else 0.0
    shared = now.financial_income - netted
    now.portfolio_yield = shared / now.yield_base if now.yield_base > 0 else 0.0


@rule
def technical_balance(rules: Rules, now: Year) -> float:
    """Loadings + penalties - expenses.

    The fees on reserves are not in it: they bring no cash, and only lower the interest credited.
    """
    asset_expenses = 0.0 if rules.accounting.yield_net_of_asset_expenses else now.asset_expenses
    return now.loadings + now.penalties - now.contract_expenses - now.overheads - asset_expenses


@rule
def record_holdings(state: State, now: Year) -> None:
    """Write the closing bond funds, equity, property and own funds in the accounts."""
    record_lines(state, now)
    provisions = now.reserves + now.scheduled_reserve + now.ppb
    now.own_funds = book_value(now) - provisions - now.capitalisation_reserve - now.pre
