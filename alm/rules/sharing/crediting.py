"""Sharing an amount of interest between the cohorts, and crediting it to their reserves.

Every cohort gets max(guarantee, share x level - fee), for one level that is common to all. With the
portfolio's yield as the level, that is the contractual rate. Raising the level lifts the lowest
rates first, and keeps shares and fees. A cohort's hurdle is its guarantee plus its fee: it earns
more than its guarantee once share x level is above that.
"""

from __future__ import annotations

import math

from alm.rules.accounts import Year
from alm.rules.compiled import in_year, loop_rule, rule
from alm.rules.contracts.premiums import interest_bases
from alm.rules.rule_settings import Rules
from alm.rules.sharing.social_levies import levy_on
from alm.rules.state import State
from portfolios.liabilities.cohorts import Cohorts

GUARANTEE_ONLY = -1e30  # a level so low that no cohort gets more than its guarantee


@loop_rule
def record_needs(cohorts: Cohorts, state: State, year: int, now: Year) -> tuple[float, float]:
    """Record the guaranteed interest, the fees, and the amount that the target rate needs.

    Returns the total interest base, and the same total with each cohort weighted by its share.
    """
    guarantee, target = in_year(cohorts.guarantee, year), now.target_rate
    bases = interest_bases(cohorts, state)
    all_bases = all_sharing = 0.0
    for band in range(len(cohorts.bands) - 1):
        total = slope = interest = fees = needed = 0.0
        for c in range(cohorts.bands[band], cohorts.bands[band + 1]):
            base, share = bases[c], cohorts.profit_share[c]
            shares = base if share > 0 else 0.0
            total += base
            slope += base * share
            interest += base * guarantee[c]
            fees += base * cohorts.fee_rate[c]
            needed += shares * max(target - guarantee[c], 0.0)
        state.band_slope[band], state.band_hurdles[band] = slope, interest + fees
        all_bases, all_sharing = all_bases + total, all_sharing + slope
        now.guaranteed_interest += interest
        now.fees += fees
        now.target_amount += needed
    return all_bases, all_sharing


@rule
def amount_at(cohorts: Cohorts, state: State, year: int, level: float) -> float:
    """The interest above the guarantees at a level."""
    slope, hurdles = _line_through(cohorts, state, year, level, 0.0)
    return max(slope * level - hurdles, 0.0)


@rule
def level_for(
    cohorts: Cohorts, state: State, year: int, amount: float, least_share: float
) -> float:
    """The level at which the interest above the guarantees is `amount`.

    That interest is convex and piecewise linear in the level. So Newton's method, started from a
    very high level, ends on the exact answer. No share counts as under `least_share`.
    """
    if amount <= 0:
        return GUARANTEE_ONLY
    level, last_slope = -GUARANTEE_ONLY, math.inf
    while True:
        slope, hurdles = _line_through(cohorts, state, year, level, least_share)
        if not 0 < slope < last_slope * (1 - 1e-14):
            return level
        level, last_slope = (amount + hurdles) / slope, slope


@rule
def _line_through(
    cohorts: Cohorts, state: State, year: int, level: float, least_share: float
) -> tuple[float, float]:
    """Near `level`, the interest above the guarantees is slope x level - hurdles.

    To save time, a band in which every cohort beats its guarantee is taken from the sums of
    `record_needs`, and a band in which none does is skipped.
    """
    guarantee = in_year(cohorts.guarantee, year)
    lowest, highest = in_year(cohorts.lowest_kink, year), in_year(cohorts.highest_kink, year)
    bases = interest_bases(cohorts, state)
    slope = hurdles = 0.0
    for band in range(len(lowest)):
        if least_share > 0 or lowest[band] < level <= highest[band]:
            for c in range(cohorts.bands[band], cohorts.bands[band + 1]):
                share = max(cohorts.profit_share[c], least_share)
                hurdle = cohorts.fee_rate[c] + guarantee[c]
                base = bases[c] if share * level > hurdle else 0.0
                slope += base * share
                hurdles += base * hurdle
        elif level > highest[band]:
            slope += state.band_slope[band]
            hurdles += state.band_hurdles[band]
    return slope, hurdles


@rule
def credit(
    cohorts: Cohorts,
    rules: Rules,
    state: State,
    product: int,
    year: int,
    level: float,
    least_share: float,
    now: Year,
    own: Year,
) -> None:
    """Add interest net of social levies, then pay the contracts that reach their term."""
    levy_rate = 0.0 if cohorts.is_annuity[product] else rules.tax.social_levy
    matured, terms = 0.0, (level, least_share, levy_rate, rules.has_product_clauses)
    for run in range(cohorts.first_run[product], cohorts.first_run[product + 1]):
        if cohorts.is_plain[product]:
            _credit(cohorts, state, run, year, terms, now, own, True)
        else:
            matured += _credit(cohorts, state, run, year, terms, now, own, False)
    if cohorts.is_annuity[product]:
        now.annuities_year_end += matured
    else:
        now.maturities += matured


@loop_rule
def _credit(
    cohorts: Cohorts,
    state: State,
    run: int,
    year: int,
    terms: tuple[float, float, float, bool],
    now: Year,
    own: Year,
    plain: bool,
) -> float:
    """Credit one run of neighbouring cohorts, and return what is paid at term.

    `by_product`, the least rates and deductions are those of `product_accounts.py`.
    """
    level, least_share, levy_rate, by_product = terms
    guarantee, matures = in_year(cohorts.guarantee, year), in_year(cohorts.matures, year)
    least = state.least_rate if by_product else guarantee
    deduction = state.deduction if by_product else cohorts.fee_rate
    interest_sum = at_guarantee = levies = matured = closing = contracts = 0.0
    guaranteed_paid = guaranteed_closing = 0.0
    for c in range(cohorts.runs[run], cohorts.runs[run + 1]):
        shared = max(cohorts.profit_share[c], least_share) * level - deduction[c]
        rate = max(least[c], shared)
        reserve, guaranteed = state.reserve[c], state.guaranteed[c]
        base = state.base[c] if cohorts.has_premiums else reserve
        interest = base * rate
        guaranteed_interest = (guaranteed - (reserve - base)) * guarantee[c]
        levy = levy_on(interest, levy_rate)
        guaranteed_levy = levy_on(guaranteed_interest, levy_rate)
        reserve += interest - levy
        guaranteed += guaranteed_interest - guaranteed_levy

        interest_sum += interest
        at_guarantee += base if rate <= guarantee[c] else 0.0
        levies += levy
        guaranteed_paid += guaranteed_levy
        if not plain:
            matured += reserve * matures[c]
            guaranteed_paid += guaranteed * matures[c]
            reserve, guaranteed = reserve * (1 - matures[c]), guaranteed * (1 - matures[c])
            state.contracts[c] = state.contracts[c] if matures[c] < 1 else 0.0
            contracts += state.contracts[c]

        state.credited[c], state.reserve[c], state.guaranteed[c] = rate, reserve, guaranteed
        closing += reserve
        guaranteed_closing += guaranteed

    now.levies += levies
    now.credited_rate += interest_sum  # divided by the base once every product is in
    now.reserves_at_guarantee += at_guarantee
    now.reserves += closing
    now.contracts += contracts
    own.year_end_benefits += matured + levies
    own.reserve += closing
    own.guaranteed_year_end_benefits += guaranteed_paid
    own.guaranteed_reserve += guaranteed_closing
    return matured
