"""Profit sharing where products have their own clauses: in the year, losses carried, a spread.

A product's account is the sum of base x (share x yield - fee - guarantee) over its cohorts. It
counts only the cohorts for which that is positive, unless the product carries its losses: it then
counts all that have a share, and last year's account if that was negative.
"""

from __future__ import annotations

import math

from alm.rules.accounts import Year
from alm.rules.bands import all_products, bands_in_force, members
from alm.rules.compiled import in_year, loop_rule, rule, seldom_rule
from alm.rules.contracts.premiums import interest_bases
from alm.rules.rule_settings import Rules
from alm.rules.sharing.crediting import GUARANTEE_ONLY, level_for, line_through
from alm.rules.state import State
from portfolios.liabilities.cohorts import Cohorts


@rule
def _account_line(
    cohorts: Cohorts, rules: Rules, state: State, product: int, year: int, level: float
) -> tuple[float, float]:
    """Near a yield of `level`, the product's account is slope x level - hurdles."""
    counted_at = -GUARANTEE_ONLY if rules.products[product].carry_losses else level
    bands = bands_in_force(cohorts, product, year)
    slope, hurdles = line_through(cohorts, state, bands, year, counted_at, 0.0)
    return slope, hurdles - state.carried[product]


@rule
def _in_its_year(rules: Rules, product: int) -> bool:
    return rules.products[product].credit_in_year > 0 or not rules.profit_sharing.smoothing


@seldom_rule
def settle_accounts(cohorts: Cohorts, rules: Rules, state: State, year: int, now: Year) -> None:
    """Record, at the year's yield, what the contracts owe and what the targets need.

    A product that is credited in its year needs at least its contractual amount.
    """
    now.contractual_amount = now.contractual_in_year = now.target_amount = 0.0
    for product in all_products(cohorts):
        slope, hurdles = _account_line(cohorts, rules, state, product, year, now.portfolio_yield)
        state.account[product] = slope * now.portfolio_yield - hurdles
        owed = max(state.account[product], 0.0)
        at_once = owed if _in_its_year(rules, product) else 0.0
        needed = state.target_needs[product]
        now.contractual_amount += owed
        now.contractual_in_year += at_once
        now.target_amount += max(needed, at_once) if rules.profit_sharing.smoothing else needed


@seldom_rule
def yield_for(cohorts: Cohorts, rules: Rules, state: State, year: int, amount: float) -> float:
    """The yield at which the contracts owe `amount`, by Newton's method as in `level_for`."""
    level, last_slope = -GUARANTEE_ONLY, math.inf
    while True:
        slope = hurdles = 0.0
        for product in all_products(cohorts):
            own_slope, own_hurdles = _account_line(cohorts, rules, state, product, year, level)
            if own_slope * level > own_hurdles:
                slope, hurdles = slope + own_slope, hurdles + own_hurdles
        if not 0 < slope < last_slope * (1 - 1e-14):
            return level
        level, last_slope = (amount + hurdles) / slope, slope


@seldom_rule
def close_accounts(cohorts: Cohorts, rules: Rules, state: State, year: int, now: Year) -> None:
    """Carry the losses forward, and set each cohort's least rate and its deduction.

    The cohort will get max(least rate, share x level - deduction). Its least rate is its guarantee,
    or its contractual rate if that is credited in its year. It deducts its fee, less its spread.
    """
    for product in all_products(cohorts):
        terms, account = rules.products[product], state.account[product]
        bands = bands_in_force(cohorts, product, year)
        level = now.portfolio_yield if _in_its_year(rules, product) else GUARANTEE_ONLY
        if terms.carry_losses:
            state.carried[product] = min(account, 0.0)
            now.contractual_carry += state.carried[product]
            if _in_its_year(rules, product):
                level = level_for(cohorts, state, bands, year, account, 0.0)
        spread = terms.target_spread if rules.profit_sharing.smoothing else 0.0
        for band in bands:
            _set_least_rates(cohorts, state, band, year, level, spread)


@loop_rule
def _set_least_rates(
    cohorts: Cohorts, state: State, band: int, year: int, level: float, spread: float
) -> None:
    guarantee = in_year(cohorts.guarantee, year)
    for c in members(cohorts, band):
        share, fee = cohorts.profit_share[c], cohorts.fee_rate[c]
        state.least_rate[c] = max(guarantee[c], share * level - fee)
        state.deduction[c] = fee - (spread if share > 0 else 0.0)


@seldom_rule
def level_above_least(
    cohorts: Cohorts, state: State, year: int, amount: float, least_share: float
) -> float:
    """The level at which the cohorts get `amount` above their least rates."""
    if amount <= 0:
        return GUARANTEE_ONLY
    level, last_slope = -GUARANTEE_ONLY, math.inf
    while True:
        slope = hurdles = 0.0
        for product in all_products(cohorts):
            for band in bands_in_force(cohorts, product, year):
                bases = interest_bases(cohorts, state, band, year)
                for c in members(cohorts, band):
                    base, share = bases[c], max(cohorts.profit_share[c], least_share)
                    hurdle = state.deduction[c] + state.least_rate[c]
                    base = base if share > 0 and share * level > hurdle else 0.0
                    slope += base * share
                    hurdles += base * hurdle
        if not 0 < slope < last_slope * (1 - 1e-14):
            return level
        level, last_slope = (amount + hurdles) / slope, slope
