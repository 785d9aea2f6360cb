"""What one euro, one premium and one contract of each cohort are worth, by year of survival.

Deaths multiply a cohort's other exits, and change none of its rates. So a row's value is the sum
over t of its chance to be alive at t times a coefficient of its cohort. The coefficients come from
following a life that never dies, with the formulas of `alm/rules/` and the lapse and credited
rates that the projection gave its cohort.

A new flow of a contract needs its term here too. `test_rows_add_up_for_any_fund` draws every key
and column, and fails until it has one.
"""

from __future__ import annotations

import numpy as np

from alm.rules.compiled import entry_point, in_year
from alm.rules.contracts.dynamic_lapse import stressed
from alm.rules.contracts.exits import after_penalty, exit_shares
from alm.rules.contracts.premiums import earning_part, net_premium
from alm.rules.rule_settings import Rules
from alm.rules.sharing.social_levies import levy_on
from assumptions.support.arrays import Floats
from portfolios.liabilities.cohorts import Cohorts

# The drivers: the first axis of the coefficients. All but `COUNT` take two places, one for a euro
# of the row's reserve and the next for its premium.
BEST_ESTIMATE = 0
COUNT = 2  # the expenses on one contract
EXPOSURE = 3  # the deflated sum of opening reserves
COMMON_BONUSES = 5  # the row's share of the PPB paid out and of the final gains
GUARANTEED = 7
DRIVERS = 9

# The prices: the last axis of a scenario's deflated amounts, by year.
MID_YEAR = 0  # a euro paid at mid-year
YEAR_END = 1  # a euro paid at year end
UNIT_COST = 2  # the year's expense on one contract
COMMON = 3  # the flows that belong to no contract, for each euro of opening reserve
COMMON_GUARANTEED = 4  # the same without the bonuses, which leaves the expenses on assets


def _add_coefficients(
    sums: Floats,
    cohorts: Cohorts,
    rules: Rules,
    rates: Floats,
    prices: Floats,
    lapse_factor: float,
) -> None:
    """Add to `sums[driver, year, cohort]`, for the savings cohorts, which come first.

    `rates` are a projection's `cohort_rates`, and `prices[scenario, year]` carry the scenario's
    weight. Surrenders are multiplied by `lapse_factor` while credited rates stay as they were.
    """
    drivers, dates, size = sums.shape
    reserve_rate, benefit_rate = rules.expenses.reserve_rate, rules.expenses.benefit_rate
    amounts, staying = np.empty((drivers, size)), np.empty(size)
    for s in range(len(rates)):
        amounts[:] = 0.0
        for driver in (BEST_ESTIMATE, COUNT, GUARANTEED):
            amounts[driver : driver + 1] = 1.0
        for year in range(1, dates):
            mid_year, year_end, unit_cost, common_flows, asset_cost = prices[s, year]
            partial, penalty = in_year(cohorts.partial, year), in_year(cohorts.penalty, year)
            growth = in_year(cohorts.half_year_growth, year)
            guarantee, matures = in_year(cohorts.guarantee, year), in_year(cohorts.matures, year)
            premium = in_year(cohorts.premium, year)
            count, lapse, loading = amounts[COUNT], rates[s, year, 0], cohorts.premium_loading
            before = sums[COUNT, year - 1]
            for c in range(size):
                total, part = stressed(lapse[c], lapse_factor), stressed(partial[c], lapse_factor)
                staying[c] = exit_shares(0.0, total, part)[2]
                before[c] += unit_cost * count[c]
                count[c] *= 1 - total
            for driver in (BEST_ESTIMATE, BEST_ESTIMATE + 1, GUARANTEED, GUARANTEED + 1):
                if driver >= drivers:
                    break
                is_guaranteed, pays = driver >= GUARANTEED, float(driver % GUARANTEED)
                credited = guarantee if is_guaranteed else rates[s, year, 1]
                common = 0.0 if is_guaranteed else common_flows
                held, before, after = amounts[driver], sums[driver, year - 1], sums[driver, year]
                # These drivers are proportional to the actual reserve, not the guaranteed one.
                for other, worth in (
                    (EXPOSURE, year_end),
                    (COMMON_BONUSES, common_flows - asset_cost),
                    (GUARANTEED, asset_cost),
                ):
                    if driver + other < drivers and worth != 0 and not is_guaranteed:
                        row = sums[driver + other, year - 1]
                        for c in range(size):
                            row[c] += worth * held[c]
                last = 1.0 * (year == dates - 1)
                for c in range(size):
                    on_death = held[c] * growth[c] * (1 + benefit_rate) * mid_year
                    paid_in = pays * premium[c] * count[c]
                    kept, new = held[c] * staying[c], net_premium(paid_in, loading[c])
                    interest = (kept + earning_part(new)) * credited[c]
                    levy = levy_on(interest, rules.tax.social_levy)
                    closing = kept + new + interest - levy
                    # Whoever is alive at the start is first counted as dying in the year. Those
                    # alive at its end give that back, and get the survivors' flows.
                    before[c] += on_death + held[c] * (reserve_rate * mid_year + common)
                    after[c] += (
                        on_death * (after_penalty(1 - staying[c], penalty[c]) - 1)
                        + (levy + closing * max(matures[c], last)) * year_end
                        + (benefit_rate * kept * matures[c] - paid_in) * mid_year
                    )
                    held[c] = closing * (1 - matures[c])
            for c in range(size):
                count[c] *= 1 - matures[c]


# Unlike a rule, it creates arrays, and keeps the order of its sums.
add_coefficients = entry_point(_add_coefficients, fastmath=False, _nrt=True)
