"""Deaths and surrenders, at mid-year, and the expenses that go with a product's contracts."""

from __future__ import annotations

from alm.accounts import Year
from alm.compiled import in_year, rule
from alm.rules.dynamic_lapse import dynamic_lapse, surrender_rate
from alm.state import Rules, State
from portfolios.cohorts import Cohorts


@rule
def pay_exits(
    cohorts: Cohorts, rules: Rules, state: State, product: int, year: int, now: Year, own: Year
) -> None:
    """Deaths, then total surrenders, then partial ones, with half a year of guaranteed interest.

    An annuity's mid-year payments take the place of deaths, and it cannot be surrendered.
    """
    death, count_death = in_year(cohorts.death, year), in_year(cohorts.count_death, year)
    structural, partial = in_year(cohorts.structural, year), in_year(cohorts.partial, year)
    growth, penalty = in_year(cohorts.half_year_growth, year), in_year(cohorts.penalty, year)
    expected = now.expected_rate
    opening = guaranteed_opening = contracts = structural_sum = dynamic_sum = 0.0
    deaths = surrenders = partials = penalties = interest = guaranteed_paid = 0.0
    for c in range(cohorts.starts[product], cohorts.starts[product + 1]):
        reserve, guaranteed, count = state.reserve[c], state.guaranteed[c], state.contracts[c]
        dynamic = dynamic_lapse(rules, state.credited[c] - expected)
        lapse = surrender_rate(structural[c], dynamic, cohorts.lapse_factor[c])
        lapsing = (1 - death[c]) * lapse
        staying = (1 - death[c]) * (1 - lapse)
        withdrawing = staying * partial[c]
        kept = staying * (1 - partial[c])
        net_growth = growth[c] * (1 - penalty[c])

        opening += reserve
        guaranteed_opening += guaranteed
        contracts += count
        structural_sum += reserve * structural[c]
        dynamic_sum += reserve * (lapse - structural[c])
        deaths += reserve * death[c] * growth[c]
        surrenders += reserve * lapsing * net_growth
        partials += reserve * withdrawing * net_growth
        penalties += reserve * (lapsing + withdrawing) * growth[c] * penalty[c]
        interest += reserve * (1 - kept) * (growth[c] - 1)
        guaranteed_paid += guaranteed * (
            death[c] * growth[c] + (lapsing + withdrawing) * net_growth
        )

        state.reserve[c] = state.base[c] = reserve * kept
        state.guaranteed[c] = guaranteed * kept
        state.contracts[c] = count * (1 - count_death[c]) * (1 - lapse)
        state.lapse[c] = lapse

    if cohorts.is_annuity[product]:
        now.annuities_mid_year += deaths
    else:
        now.deaths += deaths
    now.surrenders += surrenders
    now.partial_surrenders += partials
    now.penalties += penalties
    now.guaranteed_interest += interest
    # Sums of reserves for now: the year divides them once every product is in.
    now.structural_lapse_rate += structural_sum
    now.dynamic_lapse_rate += dynamic_sum
    own.opening_reserve = opening
    own.mid_year_benefits = deaths + surrenders + partials
    own.guaranteed_mid_year_benefits = guaranteed_paid
    own.expenses = _expenses(rules, now, opening, contracts, own.mid_year_benefits)
    own.guaranteed_expenses = _expenses(rules, now, guaranteed_opening, contracts, guaranteed_paid)
    now.contract_expenses += own.expenses


@rule
def _expenses(rules: Rules, now: Year, reserve: float, contracts: float, benefits: float) -> float:
    unit_costs = rules.per_contract * now.expense_index * contracts
    return rules.reserve_rate * reserve + unit_costs + rules.benefit_rate * benefits


@rule
def pay_at_once(
    cohorts: Cohorts, state: State, product: int, opening: Year, first: Year, own: Year
) -> None:
    """A mass lapse, or an annuity in advance, is paid at the valuation date without interest."""
    penalty = in_year(cohorts.penalty, 1)
    for c in range(cohorts.starts[product], cohorts.starts[product + 1]):
        share = cohorts.paid_at_once[c]
        leaving = cohorts.reserve[c] * share
        own.opening_reserve += cohorts.reserve[c]
        own.year_end_benefits += leaving * (1 - penalty[c])
        first.penalties += leaving * penalty[c]
        state.reserve[c] = state.guaranteed[c] = cohorts.reserve[c] * (1 - share)
        state.contracts[c] = cohorts.contracts[c] * (
            1 if cohorts.is_annuity[product] else 1 - share
        )
        state.credited[c] = cohorts.last_rate[c]
        own.reserve += state.reserve[c]
        opening.contracts += state.contracts[c]
    own.guaranteed_year_end_benefits = own.year_end_benefits
    own.guaranteed_reserve = own.reserve
    opening.reserves += own.reserve
    opening.cash -= own.year_end_benefits
    if cohorts.is_annuity[product]:
        opening.annuities_year_end += own.year_end_benefits
    else:
        opening.surrenders += own.year_end_benefits
