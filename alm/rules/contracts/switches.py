"""Switches (arbitrages) between a cohort's reserve and its units, at year end.

What a cohort switches into units keeps its lives, so merging stays exact. Those units follow the
product's mix, and leave at the cohort's rates without the dynamic lapses.
"""

from __future__ import annotations

from alm.rules.accounts import Terms, Year
from alm.rules.bands import all_products, bands_in_force, members
from alm.rules.compiled import formula, in_year, loop_rule, rule, seldom_rule
from alm.rules.contracts.dynamic_lapse import as_ramps, lapse_inputs, on_ramps, stressed
from alm.rules.contracts.exits import exit_shares
from alm.rules.contracts.expenses import record_commissions
from alm.rules.rule_settings import Rules
from alm.rules.state import State
from assumptions.support.arrays import Floats
from portfolios.liabilities.cohorts import Cohorts


@formula
def units_kept(death: float, lapse: float, partial: float, matures: float) -> float:
    return exit_shares(death, lapse, partial)[2] * (1 - matures)


@rule
def switches_to_units(terms: Terms) -> bool:
    """No other product's cohorts ever hold units."""
    return bool(terms.switch_to_units > 0 or terms.lapses_to_units > 0)


@loop_rule
def run_switched_units(
    cohorts: Cohorts,
    terms: Terms,
    state: State,
    band: int,
    year: int,
    growth: float,
    now: Year,
    own: Year,
) -> None:
    """The exits, fees and expenses of the units that a band's cohorts hold."""
    death, matures = in_year(cohorts.death, year), in_year(cohorts.matures, year)
    structural, partial = in_year(cohorts.structural, year), in_year(cohorts.partial, year)
    after_fee = growth * (1 - terms.unit_fee_rate)
    opening = leaving = guaranteed_opening = guaranteed_leaving = 0.0
    for c in members(cohorts, band):
        lapse = stressed(structural[c], cohorts.lapse_factor[c])
        kept = units_kept(death[c], lapse, partial[c], matures[c])
        units, guaranteed = state.units[c], state.guaranteed_units[c]
        opening += units
        leaving += units * (1 - kept)
        guaranteed_opening += guaranteed
        guaranteed_leaving += guaranteed * (1 - kept)
        state.units[c] = units * kept * after_fee
        state.guaranteed_units[c] = guaranteed * kept * after_fee

    on_units = terms.reserve_rate + terms.unit_commission_rate
    spent = on_units * opening + terms.benefit_rate * leaving
    now.units_carried += opening * growth
    now.unit_linked_benefits += leaving * growth
    now.unit_linked_fees += (opening - leaving) * growth * terms.unit_fee_rate
    now.unit_linked_expenses += spent
    own.expenses += spent
    own.guaranteed_expenses += (
        on_units * guaranteed_opening + terms.benefit_rate * guaranteed_leaving
    )
    own.year_end_benefits += leaving * growth
    own.guaranteed_year_end_benefits += guaranteed_leaving * growth
    record_commissions(terms.unit_commission_rate * opening, now, own)


@loop_rule
def set_shares_to_units(cohorts: Cohorts, terms: Terms, state: State, band: int, now: Year) -> None:
    """The share of a closing reserve that goes to units: diverted lapses, then other switches."""
    law, compared, expected = lapse_inputs(terms, state, now)
    ramps = as_ramps(law, expected)
    of_lapses, of_others = terms.lapses_to_units, terms.switch_to_units
    for c in members(cohorts, band):
        extra, staying = max(on_ramps(ramps, compared[c]), 0.0), 1 - state.lapse[c]
        diverted = min(of_lapses * extra / staying, 1.0) if staying > 0 else 0.0
        state.to_units[c] = 1 - (1 - diverted) * (1 - of_others)


@seldom_rule
def expected_switches(cohorts: Cohorts, rules: Rules, state: State, year: int, now: Year) -> float:
    """The year end's net switches to units, as known before its interest is decided."""
    matures, net = in_year(cohorts.matures, year), -now.switches_to_euros
    for product in all_products(cohorts):
        terms = rules.products[product]
        if switches_to_units(terms):
            for band in bands_in_force(cohorts, product, year):
                for c in members(cohorts, band):
                    out = state.reserve[c] * (1 - matures[c]) * state.to_units[c]
                    net += out - terms.switch_from_units * state.units[c]
    return net


@loop_rule
def switch(cohorts: Cohorts, terms: Terms, state: State, band: int, now: Year, own: Year) -> None:
    """Both ways at once, after crediting and maturities, with no penalty."""
    share_back = terms.switch_from_units
    held = sent = in_euros = in_units = guaranteed_in_euros = guaranteed_in_units = 0.0
    for c in members(cohorts, band):
        reserve, guaranteed, share = state.reserve[c], state.guaranteed[c], state.to_units[c]
        units, guaranteed_units = state.units[c], state.guaranteed_units[c]
        held += units
        sent += share * reserve
        moved = share * reserve - share_back * units
        reserve, units = reserve - moved, units + moved
        moved = share * guaranteed - share_back * guaranteed_units
        guaranteed, guaranteed_units = guaranteed - moved, guaranteed_units + moved

        in_euros += reserve
        in_units += units
        guaranteed_in_euros += guaranteed
        guaranteed_in_units += guaranteed_units
        state.reserve[c], state.guaranteed[c] = reserve, guaranteed
        state.units[c], state.guaranteed_units[c] = units, guaranteed_units
    state.band_reserve[band], state.band_guaranteed[band] = in_euros, guaranteed_in_euros
    now.switches_to_units += sent
    now.switches_to_euros += share_back * held
    now.units += in_units
    # Switched units stay with the product that they came from, up to the horizon.
    own.reserve += in_units
    own.guaranteed_reserve += guaranteed_in_units


@seldom_rule
def receive_switches(cohorts: Cohorts, state: State, band: int, arrivals: Floats) -> None:
    """Add what the unit-linked table switches in. The cohorts that receive it are the last."""
    first = len(state.reserve) - len(arrivals)
    if cohorts.bands[band] >= first:
        for c in members(cohorts, band):
            arriving = arrivals[c - first]
            state.reserve[c] += arriving
            state.guaranteed[c] += arriving
            state.band_reserve[band] += arriving
            state.band_guaranteed[band] += arriving
