"""Deaths and surrenders, at mid-year, and the mass lapse at the valuation date."""

from __future__ import annotations

import math
from typing import TypeAlias

from alm.rules.accounts import Terms, Year
from alm.rules.bands import bands_in_force, members
from alm.rules.compiled import formula, in_year, loop_rule, rule
from alm.rules.contracts.expenses import expenses_on, record_commissions
from alm.rules.state import State
from portfolios.liabilities.cohorts import Cohorts

# Deaths, total surrenders and partial ones, then what of all three is above the guarantees.
Payments: TypeAlias = tuple[float, float, float, float]


@formula
def exit_shares(death: float, lapse: float, partial: float) -> tuple[float, float, float]:
    """The shares of a reserve that are surrendered in full, surrendered in part, and kept."""
    alive = 1 - death
    staying = alive - alive * lapse
    return alive * lapse, staying * partial, staying - staying * partial


@formula
def after_penalty(surrendered: float, penalty: float) -> float:
    return surrendered * (1 - penalty)


@formula
def exit_growth(guarantee: float, share: float, last_rate: float) -> float:
    """Leavers earn half a year at their guarantee, or at a share of their last rate if higher."""
    return math.sqrt(1 + (max(guarantee, share * last_rate) if share > 0 else guarantee))


@rule
def pay_exits(
    cohorts: Cohorts,
    terms: Terms,
    state: State,
    band: int,
    year: int,
    is_annuity: bool,
    now: Year,
    own: Year,
) -> None:
    """Deaths, then total surrenders, then partial ones, and the year's expenses on the band.

    An annuity's mid-year payments take the place of deaths, and it cannot be surrendered.
    """
    # The rarer terms have a loop of their own. It goes first, as `_leave` lowers the reserves.
    added = 0.0, 0.0, 0.0, 0.0
    if terms.exit_rate_share > 0 or in_year(cohorts.has_penalties, year)[band]:
        added = _rates_and_penalties(cohorts, terms.exit_rate_share, state, band, year, now)
    opening, contracts = state.band_reserve[band], state.band_contracts[band]
    usual = _leave(cohorts, state, band, year, now)
    deaths, surrenders, withdrawals, above = _sum_of(usual, added)
    if is_annuity:
        now.annuities_mid_year += deaths
    else:
        now.deaths += deaths
    now.surrenders += surrenders
    now.partial_surrenders += withdrawals
    paid = deaths + surrenders + withdrawals
    guaranteed_paid = paid - above
    own.opening_reserve += opening
    own.mid_year_benefits += paid
    own.guaranteed_mid_year_benefits += guaranteed_paid

    # Maturities bear expenses without their last interest, which itself depends on the expenses.
    due, guaranteed_due = _due_at_term(cohorts, state, band, year)
    spent = expenses_on(terms, now, opening, contracts, paid + due)
    own.expenses += spent
    now.contract_expenses += spent
    own.guaranteed_expenses += expenses_on(
        terms, now, state.band_guaranteed[band], contracts, guaranteed_paid + guaranteed_due
    )
    record_commissions(terms.commission_rate * opening, now, own)


@loop_rule
def _leave(cohorts: Cohorts, state: State, band: int, year: int, now: Year) -> Payments:
    """Take out the leavers, who get half a year of their guarantee."""
    death, count_death = in_year(cohorts.death, year), in_year(cohorts.count_death, year)
    partial, half_year = in_year(cohorts.partial, year), in_year(cohorts.half_year_growth, year)
    deaths = surrenders = withdrawals = interest = above = staying = 0.0
    for c in members(cohorts, band):
        reserve, guaranteed, count = state.reserve[c], state.guaranteed[c], state.contracts[c]
        dying, lapse, growth = death[c], state.lapse[c], half_year[c]
        lapsing, withdrawing, kept = exit_shares(dying, lapse, partial[c])
        grown = reserve * growth
        count -= count * count_death[c]
        count -= count * lapse

        deaths += grown * dying
        surrenders += grown * lapsing
        withdrawals += grown * withdrawing
        interest += (grown - reserve) * (1 - kept)
        above += (reserve - guaranteed) * growth * (1 - kept)
        staying += count
        state.reserve[c], state.guaranteed[c] = reserve * kept, guaranteed * kept
        state.contracts[c] = count
    state.band_contracts[band] = staying
    now.guaranteed_interest += interest
    return deaths, surrenders, withdrawals, above


@loop_rule
def _rates_and_penalties(
    cohorts: Cohorts, exit_share: float, state: State, band: int, year: int, now: Year
) -> Payments:
    """What a higher rate for leavers adds to the payments of `_leave`, less the penalties."""
    death, partial = in_year(cohorts.death, year), in_year(cohorts.partial, year)
    guarantee, penalties = in_year(cohorts.guarantee, year), in_year(cohorts.penalty, year)
    half_year, last_rates = in_year(cohorts.half_year_growth, year), state.credited
    deaths = surrenders = withdrawals = above = bonus = kept_back = 0.0
    for c in members(cohorts, band):
        reserve, least, penalty = state.reserve[c], half_year[c], penalties[c]
        lapsing, withdrawing, kept = exit_shares(death[c], state.lapse[c], partial[c])
        growth = exit_growth(guarantee[c], exit_share, last_rates[c])
        extra, charge = reserve * (growth - least), reserve * growth * penalty

        deaths += death[c] * extra
        surrenders += lapsing * (extra - charge)
        withdrawals += withdrawing * (extra - charge)
        bonus += (1 - kept) * extra
        kept_back += (lapsing + withdrawing) * charge
        # What the grown reserve has above its guaranteed part, which bears the penalty too.
        bonuses = extra + (reserve - state.guaranteed[c]) * least
        above += (1 - kept) * extra - (lapsing + withdrawing) * penalty * bonuses
    now.exit_interest += bonus
    now.penalties += kept_back
    return deaths, surrenders, withdrawals, above


@rule
def _sum_of(one: Payments, other: Payments) -> Payments:
    return one[0] + other[0], one[1] + other[1], one[2] + other[2], one[3] + other[3]


@loop_rule
def _due_at_term(cohorts: Cohorts, state: State, band: int, year: int) -> tuple[float, float]:
    """The reserve that will mature at year end, and its guaranteed part."""
    due = guaranteed_due = 0.0
    if in_year(cohorts.has_maturities, year)[band]:
        matures = in_year(cohorts.matures, year)
        for c in members(cohorts, band):
            due += state.reserve[c] * matures[c]
            guaranteed_due += state.guaranteed[c] * matures[c]
    return due, guaranteed_due


@loop_rule
def pay_at_once(
    cohorts: Cohorts, state: State, product: int, opening: Year, first: Year, own: Year
) -> None:
    """A mass lapse, or an annuity in advance, is paid at the valuation date without interest."""
    penalty, contracts_leave = in_year(cohorts.penalty, 1), not cohorts.is_annuity[product]
    for band in bands_in_force(cohorts, product, 0):
        whole = paid = penalties = staying = contracts = 0.0
        for c in members(cohorts, band):
            reserve, share = cohorts.reserve[c], cohorts.paid_at_once[c]
            kept = reserve * (1 - share)
            count = cohorts.contracts[c] * (1 - contracts_leave * share)
            whole += reserve
            paid += after_penalty(reserve * share, penalty[c])
            penalties += reserve * share * penalty[c]
            staying += kept
            contracts += count
            state.reserve[c] = state.guaranteed[c] = kept
            state.contracts[c], state.credited[c] = count, cohorts.last_rate[c]
        state.band_reserve[band] = state.band_guaranteed[band] = staying
        state.band_contracts[band] = contracts
        own.opening_reserve += whole
        own.year_end_benefits += paid
        own.reserve += staying
        first.penalties += penalties
        opening.contracts += contracts
    own.guaranteed_year_end_benefits = own.year_end_benefits
    own.guaranteed_reserve = own.reserve
    opening.reserves += own.reserve
    opening.cash -= own.year_end_benefits
    if cohorts.is_annuity[product]:
        opening.annuities_year_end += own.year_end_benefits
    else:
        opening.surrenders += own.year_end_benefits
