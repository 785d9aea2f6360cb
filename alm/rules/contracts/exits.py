"""Deaths and surrenders, at mid-year, and the mass lapse at the valuation date."""

from __future__ import annotations

import math

from alm.rules.accounts import Terms, Year
from alm.rules.compiled import formula, in_year, loop_rule, rule, seldom_rule
from alm.rules.contracts.dynamic_lapse import (
    dynamic_lapse,
    lapse_inputs,
    not_diverted,
    stressed,
    surrender_rate,
)
from alm.rules.contracts.expenses import expenses_on, record_commissions
from alm.rules.rule_settings import Rules
from alm.rules.state import State
from portfolios.liabilities.cohorts import Cohorts


@formula
def exit_shares(death: float, lapse: float, partial: float) -> tuple[float, float, float]:
    """The shares of a reserve that are surrendered in full, surrendered in part, and kept."""
    staying = (1 - death) * (1 - lapse)
    return (1 - death) * lapse, staying * partial, staying * (1 - partial)


@formula
def after_penalty(surrendered: float, penalty: float) -> float:
    return surrendered * (1 - penalty)


@formula
def exit_growth(guarantee: float, share: float, last_rate: float) -> float:
    """Leavers earn half a year at their guarantee, or at a share of their last rate if higher."""
    return math.sqrt(1 + (max(guarantee, share * last_rate) if share > 0 else guarantee))


@rule
def pay_exits(
    cohorts: Cohorts, rules: Rules, state: State, product: int, year: int, now: Year, own: Year
) -> None:
    """Deaths, then total surrenders, then partial ones, with half a year of interest.

    An annuity's mid-year payments take the place of deaths, and it cannot be surrendered.
    """
    is_annuity, terms = cohorts.is_annuity[product], rules.products[product]
    is_plain = cohorts.is_plain[product]
    for run in range(cohorts.first_run[product], cohorts.first_run[product + 1]):
        if terms.exit_rate_share > 0 or terms.lapses_to_units > 0:
            staying = _pay_exits_in_full(cohorts, terms, state, run, year, now, own)
        elif is_plain:
            staying = _pay_exits(cohorts, terms, state, run, year, now, own, False, True, False)
        else:
            staying = _pay_exits(
                cohorts, terms, state, run, year, now, own, is_annuity, False, False
            )
        now.contracts += staying if is_plain else 0.0  # else `credit` counts them, after maturities
    record_commissions(terms.commission_rate * own.opening_reserve, now, own)


@seldom_rule
def _pay_exits_in_full(
    cohorts: Cohorts, terms: Terms, state: State, run: int, year: int, now: Year, own: Year
) -> float:
    return _pay_exits(cohorts, terms, state, run, year, now, own, False, False, True)


@loop_rule
def _pay_exits(
    cohorts: Cohorts,
    terms: Terms,
    state: State,
    run: int,
    year: int,
    now: Year,
    own: Year,
    is_annuity: bool,
    plain: bool,
    in_full: bool,
) -> float:
    """The exits of one run of neighbouring cohorts. It returns how many contracts stay.

    See `Cohorts` for runs and plain products.
    `plain` and `in_full` are constants in each call, so the compiler makes loops of three lengths.
    Only the longest has a rate for leavers, and lapses that go to units.
    """
    death, count_death = in_year(cohorts.death, year), in_year(cohorts.count_death, year)
    structural, partials = in_year(cohorts.structural, year), in_year(cohorts.partial, year)
    least, penalties = in_year(cohorts.half_year_growth, year), in_year(cohorts.penalty, year)
    guarantee, exit_share = in_year(cohorts.guarantee, year), terms.exit_rate_share
    law, compared, expected = lapse_inputs(terms, state, now)
    matures, to_units = in_year(cohorts.matures, year), terms.lapses_to_units
    may_surrender = 0.0 if is_annuity else 1.0
    opening = guaranteed_opening = contracts = structural_sum = lapse_sum = 0.0
    deaths = surrenders = withdrawals = kept_back = interest = guaranteed_paid = 0.0
    due = guaranteed_due = remaining = bonus = 0.0
    for c in range(cohorts.runs[run], cohorts.runs[run + 1]):
        reserve, guaranteed, count = state.reserve[c], state.guaranteed[c], state.contracts[c]
        extra = dynamic_lapse(law, compared[c], expected)
        lapse = surrender_rate(structural[c], not_diverted(extra, to_units) if in_full else extra)
        lapse = lapse if plain else may_surrender * stressed(lapse, cohorts.lapse_factor[c])
        partial, penalty = partials[c], 0.0 if plain else penalties[c]
        growth = exit_growth(guarantee[c], exit_share, state.credited[c]) if in_full else least[c]
        lapsing, withdrawing, kept = exit_shares(death[c], lapse, partial)
        net_growth, net_least = after_penalty(growth, penalty), after_penalty(least[c], penalty)

        opening += reserve
        guaranteed_opening += guaranteed
        contracts += count
        structural_sum += reserve * structural[c]
        lapse_sum += reserve * lapse
        deaths += reserve * death[c] * growth
        surrenders += reserve * lapsing * net_growth
        withdrawals += reserve * withdrawing * net_growth
        interest += reserve * (1 - kept) * (least[c] - 1)
        guaranteed_paid += guaranteed * (death[c] * least[c] + (lapsing + withdrawing) * net_least)
        if not plain:
            kept_back += reserve * (lapsing + withdrawing) * growth * penalty
            due += reserve * kept * matures[c]
            guaranteed_due += guaranteed * kept * matures[c]
            state.lapse[c] = lapse
        if in_full:
            bonus += reserve * (1 - kept) * (growth - least[c])

        state.reserve[c] = reserve * kept
        state.guaranteed[c] = guaranteed * kept
        state.contracts[c] = count * (1 - count_death[c]) * (1 - lapse)
        remaining += state.contracts[c]

    if is_annuity:
        now.annuities_mid_year += deaths
    else:
        now.deaths += deaths
    now.surrenders += surrenders
    now.partial_surrenders += withdrawals
    now.penalties += kept_back
    now.guaranteed_interest += interest
    now.exit_interest += bonus
    # These two are amounts until `run_mid_year` divides them by all the products' reserves.
    now.structural_lapse_rate += structural_sum
    now.dynamic_lapse_rate += lapse_sum - structural_sum
    own.opening_reserve += opening
    paid = deaths + surrenders + withdrawals
    own.mid_year_benefits += paid
    own.guaranteed_mid_year_benefits += guaranteed_paid
    # Maturities bear expenses without their last interest, which itself depends on the expenses.
    spent = expenses_on(terms, now, opening, contracts, paid + due)
    own.expenses += spent
    now.contract_expenses += spent
    guaranteed_paid += guaranteed_due
    own.guaranteed_expenses += expenses_on(
        terms, now, guaranteed_opening, contracts, guaranteed_paid
    )
    return remaining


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
        own.year_end_benefits += after_penalty(leaving, penalty[c])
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
