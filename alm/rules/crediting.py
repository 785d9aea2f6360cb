"""From an amount to each cohort's rate, and on to its reserve.

Every cohort gets max(g, share x level - fee) for one common level. At the portfolio's yield that is
the contractual rate. Raising the level lifts the lowest rates first, and keeps shares and fees.
"""

from __future__ import annotations

from alm.accounts import Year
from alm.compiled import in_year, rule
from alm.state import Rules, State
from portfolios.cohorts import Cohorts

GUARANTEE_ONLY = -1e30


@rule
def record_needs(cohorts: Cohorts, state: State, year: int, now: Year) -> tuple[float, float]:
    """Sum the guarantees, fees and target; return the base, and the base that shares in profits."""
    guarantee, target = in_year(cohorts.guarantee, year), now.expected_rate
    total = sharing = interest = fees = needed = 0.0
    for c in range(len(guarantee)):
        base = state.base[c]
        shares = base if cohorts.profit_share[c] > 0 else 0.0
        total += base
        sharing += shares
        interest += base * guarantee[c]
        fees += base * cohorts.fee_rate[c]
        needed += shares * max(target - guarantee[c], 0.0)
    now.guaranteed_interest += interest
    now.fees, now.target_amount = fees, needed
    return total, sharing


@rule
def amount_at(
    cohorts: Cohorts, state: State, year: int, level: float, least_share: float
) -> tuple[float, float]:
    """The interest above the guarantees at a level, and its slope in the level."""
    guarantee = in_year(cohorts.guarantee, year)
    amount = slope = 0.0
    for c in range(len(guarantee)):
        share = max(cohorts.profit_share[c], least_share)
        above = share * level - cohorts.fee_rate[c] - guarantee[c]
        base = state.base[c] if above > 0 else 0.0
        amount += base * above
        slope += base * share
    return amount, slope


@rule
def level_for(
    cohorts: Cohorts, state: State, year: int, amount: float, least_share: float
) -> float:
    """The level that credits `amount`. From above, Newton's method ends exactly, kink by kink."""
    if amount <= 0:
        return GUARANTEE_ONLY
    guarantee = in_year(cohorts.guarantee, year)
    hurdles = slope = 0.0
    for c in range(len(guarantee)):
        share = max(cohorts.profit_share[c], least_share)
        base = state.base[c] if share > 0 else 0.0
        hurdles += base * (cohorts.fee_rate[c] + guarantee[c])
        slope += base * share
    level = (amount + hurdles) / slope
    while True:
        credited, new_slope = amount_at(cohorts, state, year, level, least_share)
        if not 0 < new_slope < slope * (1 - 1e-14):
            return level
        level -= (credited - amount) / new_slope
        slope = new_slope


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
    guarantee, matures = in_year(cohorts.guarantee, year), in_year(cohorts.matures, year)
    levy_rate = 0.0 if cohorts.is_annuity[product] else rules.social_levy
    interest_sum = at_guarantee = levies = matured = closing = contracts = 0.0
    guaranteed_paid = guaranteed_closing = 0.0
    for c in range(cohorts.starts[product], cohorts.starts[product + 1]):
        shared = max(cohorts.profit_share[c], least_share) * level - cohorts.fee_rate[c]
        rate = max(guarantee[c], shared)
        base, reserve, guaranteed = state.base[c], state.reserve[c], state.guaranteed[c]
        interest = base * rate
        guaranteed_interest = (guaranteed - (reserve - base)) * guarantee[c]
        levy = levy_rate * max(interest, 0.0)
        guaranteed_levy = levy_rate * max(guaranteed_interest, 0.0)
        reserve += interest - levy
        guaranteed += guaranteed_interest - guaranteed_levy

        state.credited[c] = rate
        state.reserve[c] = reserve * (1 - matures[c])
        state.guaranteed[c] = guaranteed * (1 - matures[c])
        state.contracts[c] = state.contracts[c] if matures[c] < 1 else 0.0

        interest_sum += interest
        at_guarantee += base if shared <= guarantee[c] else 0.0
        levies += levy
        matured += reserve * matures[c]
        closing += state.reserve[c]
        contracts += state.contracts[c]
        guaranteed_paid += guaranteed * matures[c] + guaranteed_levy
        guaranteed_closing += state.guaranteed[c]

    if cohorts.is_annuity[product]:
        now.annuities_year_end += matured
    else:
        now.maturities += matured
    now.levies += levies
    now.credited_rate += interest_sum  # divided by the base once every product is in
    now.reserves_at_guarantee += at_guarantee
    now.reserves += closing
    now.contracts += contracts
    own.year_end_benefits, own.reserve = matured + levies, closing
    own.guaranteed_year_end_benefits, own.guaranteed_reserve = guaranteed_paid, guaranteed_closing
