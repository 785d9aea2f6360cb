"""What one euro, one premium and one contract of each cohort are worth, by year of survival.

Deaths multiply a cohort's other exits, and change none of its rates. So a row's value is the sum
over t of its chance to be alive at t times a coefficient of its cohort. This follows
`rules/exits.py`, `premiums.py` and `crediting.py` on a life that never dies; tests tie the two.
"""

from __future__ import annotations

import numpy as np

from assumptions.support.arrays import Floats
from assumptions.support.jit import compiled
from portfolios.liabilities.cohorts import Cohorts

# A driver is a quantity's coefficient on the row's reserve, or, one place on, on its premium.
# `EXPOSURE` is the deflated sum of opening reserves. `COUNT` is the expenses on its contracts.
# `COMMON_BONUSES` is the part of the best estimate that is a share of the PPB paid out and of the
# final gains.
BEST_ESTIMATE, COUNT, EXPOSURE, COMMON_BONUSES, GUARANTEED, DRIVERS = 0, 2, 3, 5, 7, 9
# A scenario's yearly prices. `COMMON` is the deflated share, for a euro of opening reserve, of the
# flows that belong to no contract; `COMMON_GUARANTEED` leaves the bonuses out of it.
MID_YEAR, YEAR_END, UNIT_COST, COMMON, COMMON_GUARANTEED = range(5)


def _add_coefficients(
    sums: Floats,
    cohorts: Cohorts,
    rates: Floats,
    prices: Floats,
    lapse_factor: float,
    largest_fall: float,
    reserve_rate: float,
    benefit_rate: float,
    levy_rate: float,
) -> None:
    """Add to `sums[driver, year, cohort]`, for the savings cohorts, which come first.

    `rates` are a projection's `cohort_rates`, and `prices[scenario, year]` carry the scenario's
    weight. Surrenders are multiplied by `lapse_factor` while credited rates stay as they were.
    """
    drivers, dates, size = sums.shape
    amounts, staying = np.empty((drivers, size)), np.empty(size)
    for s in range(len(rates)):
        amounts[:] = 0.0
        for driver in (BEST_ESTIMATE, COUNT, GUARANTEED):
            amounts[driver : driver + 1] = 1.0
        for year in range(1, dates):
            mid_year, year_end, unit_cost, common_flows, asset_cost = prices[s, year]
            partial = cohorts.partial[min(year, len(cohorts.partial)) - 1]
            growth = cohorts.half_year_growth[min(year, len(cohorts.half_year_growth)) - 1]
            guarantee = cohorts.guarantee[min(year, len(cohorts.guarantee)) - 1]
            penalty = cohorts.penalty[min(year, len(cohorts.penalty)) - 1]
            premium = cohorts.premium[min(year, len(cohorts.premium)) - 1]
            matures = cohorts.matures[min(year, len(cohorts.matures)) - 1]
            count, lapse, loading = amounts[COUNT], rates[s, year, 0], cohorts.premium_loading
            before = sums[COUNT, year - 1]
            for c in range(size):
                total = min(max(lapse[c] * lapse_factor, lapse[c] - largest_fall), 1.0)
                part = min(max(partial[c] * lapse_factor, partial[c] - largest_fall), 1.0)
                staying[c] = (1 - total) * (1 - part)
                before[c] += unit_cost * count[c]
                count[c] *= 1 - total
            for driver in (BEST_ESTIMATE, BEST_ESTIMATE + 1, GUARANTEED, GUARANTEED + 1):
                if driver >= drivers:
                    break
                is_guaranteed, pays = driver >= GUARANTEED, float(driver % GUARANTEED)
                credited = guarantee if is_guaranteed else rates[s, year, 1]
                common = 0.0 if is_guaranteed else common_flows
                held, before, after = amounts[driver], sums[driver, year - 1], sums[driver, year]
                # These follow the actual reserve.
                for twin, worth in (
                    (EXPOSURE, year_end),
                    (COMMON_BONUSES, common_flows - asset_cost),
                    (GUARANTEED, asset_cost),
                ):
                    if driver + twin < drivers and worth != 0 and not is_guaranteed:
                        row = sums[driver + twin, year - 1]
                        for c in range(size):
                            row[c] += worth * held[c]
                last = 1.0 * (year == dates - 1)
                for c in range(size):
                    on_death = held[c] * growth[c] * (1 + benefit_rate) * mid_year
                    paid_in = pays * premium[c] * count[c]
                    kept, new = held[c] * staying[c], paid_in * (1 - loading[c])
                    interest = (kept + new / 2) * credited[c]
                    levy = levy_rate * max(interest, 0.0)
                    closing = kept + new + interest - levy
                    before[c] += on_death + held[c] * (reserve_rate * mid_year + common)
                    after[c] += (
                        on_death * ((1 - staying[c]) * (1 - penalty[c]) - 1)
                        + (levy + closing * max(matures[c], last)) * year_end
                        + (benefit_rate * kept * matures[c] - paid_in) * mid_year
                    )
                    held[c] = closing * (1 - matures[c])
            for c in range(size):
                count[c] *= 1 - matures[c]


# It calls nothing, so Numba's own cache knows when it is out of date.
add_coefficients = compiled(_add_coefficients, error_model="numpy")
