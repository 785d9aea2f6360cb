"""Switches (arbitrages) between a cohort's reserve and its units, at year end.

What a cohort switches into units keeps its lives, so merging stays exact. Those units follow the
product's mix, and leave at the cohort's rates without the dynamic lapses.
"""

from __future__ import annotations

from alm.rules.accounts import Terms, Year
from alm.rules.compiled import formula, in_year, rule, seldom_rule
from alm.rules.contracts.dynamic_lapse import dynamic_lapse, lapse_inputs, stressed
from alm.rules.contracts.exits import exit_shares
from alm.rules.rule_settings import Rules
from alm.rules.state import State
from assumptions.support.arrays import Floats
from portfolios.liabilities.cohorts import Cohorts


@formula
def units_kept(death: float, lapse: float, partial: float, matures: float) -> float:
    return exit_shares(death, lapse, partial)[2] * (1 - matures)


@seldom_rule
def run_switched_units(
    cohorts: Cohorts,
    terms: Terms,
    state: State,
    product: int,
    year: int,
    growth: float,
    now: Year,
    own: Year,
) -> None:
    """The year of the units that a product's cohorts hold, and the lapses that will join them."""
    death, matures = in_year(cohorts.death, year), in_year(cohorts.matures, year)
    structural, partial = in_year(cohorts.structural, year), in_year(cohorts.partial, year)
    law, compared, expected = lapse_inputs(terms, state, now)
    for c in range(cohorts.starts[product], cohorts.starts[product + 1]):
        extra = dynamic_lapse(law, compared[c], expected)
        state.diverted[c] = terms.lapses_to_units * max(extra, 0.0)
        lapse = stressed(structural[c], cohorts.lapse_factor[c])
        kept = units_kept(death[c], lapse, partial[c], matures[c])
        cost = terms.reserve_rate + terms.unit_commission_rate + terms.benefit_rate * (1 - kept)
        units, guaranteed = state.units[c], state.guaranteed_units[c]
        now.units_carried += units * growth
        now.unit_linked_benefits += units * growth * (1 - kept)
        now.unit_linked_fees += units * growth * kept * terms.unit_fee_rate
        now.unit_linked_expenses += units * cost
        now.commissions += units * terms.unit_commission_rate
        own.commissions += units * terms.unit_commission_rate
        own.expenses += units * cost
        own.guaranteed_expenses += guaranteed * cost
        own.year_end_benefits += units * growth * (1 - kept)
        own.guaranteed_year_end_benefits += guaranteed * growth * (1 - kept)
        state.units[c] = units * growth * kept * (1 - terms.unit_fee_rate)
        state.guaranteed_units[c] = guaranteed * growth * kept * (1 - terms.unit_fee_rate)


@seldom_rule
def expect_arrivals(state: State, arrivals: Floats) -> None:
    """Note what the unit-linked table switches in. The cohorts that receive it are the last."""
    first = len(state.arrivals) - len(arrivals)
    for c in range(len(arrivals)):
        state.arrivals[first + c] = arrivals[c]


@rule
def share_to_units(terms: Terms, state: State, c: int) -> float:
    """The share of a closing reserve that goes to units: diverted lapses, then other switches."""
    staying = 1 - state.lapse[c]
    diverted = min(state.diverted[c] / staying, 1.0) if staying > 0 else 0.0
    return 1 - (1 - diverted) * (1 - terms.switch_to_units)


@seldom_rule
def expected_switches(cohorts: Cohorts, rules: Rules, state: State, year: int, now: Year) -> float:
    """The year end's net switches to units, as known before its interest is decided."""
    matures, net = in_year(cohorts.matures, year), -now.switches_to_euros
    for product in range(len(rules.products) if rules.has_switches else 0):
        terms = rules.products[product]
        for c in range(cohorts.starts[product], cohorts.starts[product + 1]):
            net += state.reserve[c] * (1 - matures[c]) * share_to_units(terms, state, c)
            net -= terms.switch_from_units * state.units[c]
    return net


@seldom_rule
def switch(
    cohorts: Cohorts, terms: Terms, state: State, product: int, now: Year, own: Year
) -> None:
    """Both ways at once, after crediting and maturities, with no penalty."""
    for c in range(cohorts.starts[product], cohorts.starts[product + 1]):
        share, arriving = share_to_units(terms, state, c), state.arrivals[c]
        # Switched units stay with the product that they came from, up to the horizon.
        own.reserve += state.units[c] + arriving
        own.guaranteed_reserve += state.guaranteed_units[c] + arriving
        out, back = share * state.reserve[c], terms.switch_from_units * state.units[c]
        moved = share * state.guaranteed[c] - terms.switch_from_units * state.guaranteed_units[c]
        state.reserve[c] += arriving + back - out
        state.units[c] += out - back
        state.guaranteed[c] += arriving - moved
        state.guaranteed_units[c] += moved
        now.switches_to_units += out
        now.switches_to_euros += back
        now.reserves += arriving + back - out
        now.units += state.units[c]
