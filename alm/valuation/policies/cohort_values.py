"""What one euro, one premium and one contract of each cohort are worth, by year of survival.

Deaths multiply a cohort's other exits, and change none of its rates. So a row's value is the sum
over t of its chance to be alive at t times a coefficient of its cohort. The coefficients come from
following a life that never dies, with the formulas of `alm/rules/` and the lapse, credited and
switch rates that the projection gave its cohort.

A new flow of a contract needs its term here too. `test_rows_add_up_for_any_fund` draws every key
and column, and fails until it has one.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from alm.rules.compiled import entry_point, in_year
from alm.rules.contracts.dynamic_lapse import stressed
from alm.rules.contracts.exits import after_penalty, exit_growth, exit_shares
from alm.rules.contracts.premiums import earning_part, net_premium
from alm.rules.contracts.switches import units_kept
from alm.rules.sharing.social_levies import levy_on
from alm.rules.state import CREDITED, LAPSED, SWITCHED, Switching
from assumptions.support.arrays import Floats
from portfolios.liabilities.cohorts import Cohorts

# The drivers: the first axis of the coefficients. All but `COUNT` take two places, one for a euro
# of the row's reserve and the next for its premium, or for what its units switch in.
BEST_ESTIMATE = 0
COUNT = 2  # the expenses on one contract
EXPOSURE = 3  # the deflated sum of opening reserves
COMMON_BONUSES = 5  # the row's share of the PPB paid out, the final gains and the overheads
GUARANTEED = 7
DRIVERS = 9

# The prices: the last axis of a scenario's deflated amounts, by year.
MID_YEAR = 0  # a euro paid at mid-year
YEAR_END = 1  # a euro paid at year end
INDEXED = 2  # a euro of expense per contract
COMMON = 3  # the flows that belong to no contract, for each euro of opening reserve
COMMON_GUARANTEED = 4  # the same without the bonuses: expenses on assets, and overheads
COMMON_STAYING = 5  # the same without the expenses on assets: what stays when a contract leaves


class CohortTerms(NamedTuple):
    """Some terms of each cohort's product, as arrays by cohort."""

    reserve_rate: Floats
    per_contract: Floats
    benefit_rate: Floats
    commission_rate: Floats
    premium_commission_rate: Floats
    unit_commission_rate: Floats
    exit_rate_share: Floats
    switch_from_units: Floats
    unit_fee_rate: Floats


def _add_coefficients(
    sums: Floats,
    cohorts: Cohorts,
    terms: CohortTerms,
    rates: Floats,
    switching: Switching,
    prices: Floats,
    levy_rate: float,
    lapse_factor: float,
) -> None:
    """Add to `sums[driver, year, cohort]`, for as many cohorts as it has.

    `rates` are a projection's `cohort_rates`, and `prices[scenario, year]` carry the scenario's
    weight. Here `switching` is by cohort, or empty. Surrenders are multiplied by `lapse_factor`
    while credited rates stay as they were.
    """
    drivers, dates, size = sums.shape
    on_reserves, on_benefits = terms.reserve_rate + terms.commission_rate, terms.benefit_rate
    on_premiums, has_exit_rates = terms.premium_commission_rate - 1, terms.exit_rate_share.any()
    amounts, in_units = np.empty((drivers, size)), np.empty((drivers, size))
    staying, leavers = np.empty(size), np.empty(size)
    for s in range(len(rates)):
        amounts[:] = in_units[:] = 0.0
        for driver in (BEST_ESTIMATE, COUNT, GUARANTEED):
            amounts[driver : driver + 1] = 1.0
        for year in range(1, dates):
            mid_year, year_end, indexed, common_flows, common_costs, common_staying = prices[
                s, year
            ]
            partial, penalty = in_year(cohorts.partial, year), in_year(cohorts.penalty, year)
            least_growth, premium = (
                in_year(cohorts.half_year_growth, year),
                in_year(cohorts.premium, year),
            )
            guarantee, matures = in_year(cohorts.guarantee, year), in_year(cohorts.matures, year)
            count, lapse, loading = amounts[COUNT], rates[s, year, LAPSED], cohorts.premium_loading
            before, last = sums[COUNT, year - 1], 1.0 * (year == dates - 1)
            for c in range(size):
                total, part = stressed(lapse[c], lapse_factor), stressed(partial[c], lapse_factor)
                staying[c] = exit_shares(0.0, total, part)[2]
                before[c] += indexed * terms.per_contract[c] * count[c]
                count[c] *= 1 - total
            if has_exit_rates:
                last_rate = rates[s, year - 1, CREDITED] if year > 1 else cohorts.last_rate
                for c in range(size):
                    leavers[c] = exit_growth(guarantee[c], terms.exit_rate_share[c], last_rate[c])
            for driver in (BEST_ESTIMATE, BEST_ESTIMATE + 1, GUARANTEED, GUARANTEED + 1):
                if driver >= drivers:
                    break
                is_guaranteed, pays = driver >= GUARANTEED, float(driver % GUARANTEED)
                credited = guarantee if is_guaranteed else rates[s, year, CREDITED]
                growth = leavers if has_exit_rates and not is_guaranteed else least_growth
                common = 0.0 if is_guaranteed else common_flows
                held, before, after = amounts[driver], sums[driver, year - 1], sums[driver, year]
                # These drivers are proportional to the actual reserve, not the guaranteed one.
                for other, worth in (
                    (EXPOSURE, year_end),
                    (COMMON_BONUSES, common_staying),
                    (GUARANTEED, common_costs),
                ):
                    if driver + other < drivers and worth != 0 and not is_guaranteed:
                        row = sums[driver + other, year - 1]
                        for c in range(size):
                            row[c] += worth * held[c]
                for c in range(size):
                    on_death = held[c] * growth[c] * (1 + on_benefits[c]) * mid_year
                    paid_in = pays * premium[c] * count[c]
                    kept, new = held[c] * staying[c], net_premium(paid_in, loading[c])
                    interest = (kept + earning_part(new)) * credited[c]
                    levy = levy_on(interest, levy_rate)
                    closing = kept + new + interest - levy
                    # Whoever is alive at the start is first counted as dying in the year. Those
                    # alive at its end give that back, and get the survivors' flows.
                    before[c] += on_death + held[c] * (on_reserves[c] * mid_year + common)
                    after[c] += (
                        on_death * (after_penalty(1 - staying[c], penalty[c]) - 1)
                        + (levy + closing * max(matures[c], last)) * year_end
                        + (on_benefits[c] * kept * matures[c] + on_premiums[c] * paid_in) * mid_year
                    )
                    held[c] = closing * (1 - matures[c])
                structural, units = in_year(cohorts.structural, year), in_units[driver]
                for c in range(switching.growth.shape[2]):
                    grown = units[c] * switching.growth[s, year, c]
                    on_death = grown * year_end + units[c] * on_benefits[c] * mid_year
                    total = stressed(stressed(structural[c], cohorts.lapse_factor[c]), lapse_factor)
                    kept = units_kept(0.0, total, stressed(partial[c], lapse_factor), matures[c])
                    left = grown * kept * (1 - terms.unit_fee_rate[c])
                    arriving = pays * switching.arrivals[s, year, c]
                    cost = terms.reserve_rate[c] + terms.unit_commission_rate[c]
                    before[c] += on_death + units[c] * cost * mid_year
                    after[c] += last * (left + arriving) * year_end - on_death * kept
                    moved = (
                        rates[s, year, SWITCHED, c] * held[c] - terms.switch_from_units[c] * left
                    )
                    held[c], units[c] = held[c] + arriving - moved, left + moved
            for c in range(size):
                count[c] *= 1 - matures[c]


# Unlike a rule, it creates arrays, and keeps the order of its sums.
add_coefficients = entry_point(_add_coefficients, fastmath=False, _nrt=True)
