"""Sharing an amount of interest between the cohorts, and crediting it to their reserves.

Every cohort gets max(guarantee, share x level - fee), for one level that is common to all. With the
portfolio's yield as the level, that is the contractual rate. Raising the level lifts the lowest
rates first, and keeps shares and fees. A cohort's hurdle is its guarantee plus its fee: it earns
more than its guarantee once share x level is above that.
"""

from __future__ import annotations

import math

from alm.rules.accounts import Year
from alm.rules.bands import all_bands, all_products, bands_in_force, members
from alm.rules.compiled import in_year, loop_rule, rule, seldom_rule
from alm.rules.contracts.premiums import guaranteed_bases, interest_bases
from alm.rules.rule_settings import Rules
from alm.rules.sharing.social_levies import levy_on
from alm.rules.state import State
from portfolios.liabilities.cohorts import Cohorts

GUARANTEE_ONLY = -1e30  # a level so low that no cohort gets more than its guarantee


@rule
def record_needs(
    cohorts: Cohorts, rules: Rules, state: State, year: int, now: Year
) -> tuple[float, float]:
    """Record the guaranteed interest, the fees, and the amount that the target rate needs.

    Returns the total interest base, and the same total with each cohort weighted by its share.
    """
    guarantee = in_year(cohorts.guarantee, year)
    all_bases = all_sharing = 0.0
    for product in all_products(cohorts):
        target, needed = now.target_rate + rules.products[product].target_spread, 0.0
        for band in bands_in_force(cohorts, product, year):
            bases = interest_bases(cohorts, state, band, year)
            slope = interest = fees = 0.0
            for c in members(cohorts, band):
                base, share, least = bases[c], cohorts.profit_share[c], guarantee[c]
                all_bases += base
                slope += base * share
                interest += base * least
                fees += base * cohorts.fee_rate[c]
                needed += (base if share > 0 else 0.0) * max(target - least, 0.0)
            state.band_slope[band], state.band_hurdles[band] = slope, interest + fees
            all_sharing += slope
            now.guaranteed_interest += interest
            now.fees += fees
        state.target_needs[product] = needed
        now.target_amount += needed
    return all_bases, all_sharing


@rule
def amount_at(cohorts: Cohorts, state: State, year: int, level: float) -> float:
    """The interest above the guarantees at a level."""
    slope, hurdles = line_through(cohorts, state, all_bands(cohorts), year, level, 0.0)
    return max(slope * level - hurdles, 0.0)


@rule
def level_for(
    cohorts: Cohorts, state: State, bands: range, year: int, amount: float, least_share: float
) -> float:
    """The level at which the interest above the guarantees of `bands` is `amount`.

    That interest is convex and piecewise linear in the level. So Newton's method, started from a
    very high level, ends on the exact answer. No share counts as under `least_share`.
    """
    if amount <= 0:
        return GUARANTEE_ONLY
    level, last_slope = -GUARANTEE_ONLY, math.inf
    while True:
        slope, hurdles = line_through(cohorts, state, bands, year, level, least_share)
        if not 0 < slope < last_slope * (1 - 1e-14):
            return level
        level, last_slope = (amount + hurdles) / slope, slope


@seldom_rule
def line_through(
    cohorts: Cohorts, state: State, bands: range, year: int, level: float, least_share: float
) -> tuple[float, float]:
    """Near `level`, the interest above the guarantees of `bands` is slope x level - hurdles.

    To save time, a band in which every cohort beats its guarantee is taken from the sums of
    `record_needs`, and a band in which none does is skipped.
    """
    guarantee = in_year(cohorts.guarantee, year)
    lowest, highest = in_year(cohorts.lowest_kink, year), in_year(cohorts.highest_kink, year)
    slope = hurdles = 0.0
    for band in bands:
        if least_share > 0 or lowest[band] < level <= highest[band]:
            bases = interest_bases(cohorts, state, band, year)
            for c in members(cohorts, band):
                base, share = bases[c], max(cohorts.profit_share[c], least_share)
                hurdle = cohorts.fee_rate[c] + guarantee[c]
                base = base if share * level > hurdle else 0.0
                slope += base * share
                hurdles += base * hurdle
        elif level > highest[band]:
            slope += state.band_slope[band]
            hurdles += state.band_hurdles[band]
    return slope, hurdles


@loop_rule
def credit(
    cohorts: Cohorts,
    rules: Rules,
    state: State,
    band: int,
    year: int,
    level: float,
    least_share: float,
    levy_rate: float,
    now: Year,
    own: Year,
) -> None:
    """Add interest net of social levies.

    With products' clauses, the least rates and deductions are those of `product_accounts.py`.
    """
    guarantees, bases = in_year(cohorts.guarantee, year), interest_bases(cohorts, state, band, year)
    least_bases = guaranteed_bases(cohorts, state, band, year)
    least = state.least_rate if rules.has_product_clauses else guarantees
    deduction = state.deduction if rules.has_product_clauses else cohorts.fee_rate
    interest_sum = at_guarantee = levies = guaranteed_levies = closing = guaranteed_closing = 0.0
    for c in members(cohorts, band):
        rate = max(least[c], max(cohorts.profit_share[c], least_share) * level - deduction[c])
        base, guarantee = bases[c], guarantees[c]
        interest, guaranteed_interest = base * rate, least_bases[c] * guarantee
        levy = levy_on(interest, levy_rate)
        guaranteed_levy = levy_on(guaranteed_interest, levy_rate)
        reserve = state.reserve[c] + interest - levy
        guaranteed = state.guaranteed[c] + guaranteed_interest - guaranteed_levy

        interest_sum += interest
        at_guarantee += base if rate <= guarantee else 0.0
        levies += levy
        guaranteed_levies += guaranteed_levy
        closing += reserve
        guaranteed_closing += guaranteed
        state.credited[c], state.reserve[c], state.guaranteed[c] = rate, reserve, guaranteed

    state.band_reserve[band], state.band_guaranteed[band] = closing, guaranteed_closing
    now.levies += levies
    now.credited_rate += interest_sum  # divided by the base once every product is in
    now.reserves_at_guarantee += at_guarantee
    own.year_end_benefits += levies
    own.guaranteed_year_end_benefits += guaranteed_levies
