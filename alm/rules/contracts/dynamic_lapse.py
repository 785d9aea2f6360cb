"""The year's rates of total surrender, with their dynamic lapses (rachats conjoncturels)."""

from __future__ import annotations

from typing import TypeAlias

from alm.rules.accounts import Terms, Year
from alm.rules.asking import DYNAMIC_LAPSE, is_users
from alm.rules.bands import members
from alm.rules.compiled import in_year, loop_rule, rule
from alm.rules.state import State
from assumptions.support.arrays import Floats
from portfolios.liabilities.cohorts import Cohorts
from portfolios.liabilities.lives import LARGEST_LAPSE_FALL

Law: TypeAlias = tuple[float, float, float, float, float, float]
Ramp: TypeAlias = tuple[float, float, float]  # from, to, and the slope in between
# With these parameters, `dynamic_lapse` gives back any gap from -1 to 1 exactly as it is.
_UNCHANGED = (-1.0, 0.0, 0.0, 1.0, 1.0, -1.0)


@loop_rule
def set_lapse_rates(
    cohorts: Cohorts, terms: Terms, state: State, band: int, year: int, now: Year
) -> None:
    """Fill `state.lapse`: structural plus dynamic lapses, within 0 and 1, then any shock."""
    structural = in_year(cohorts.structural, year)
    law, compared, expected = lapse_inputs(terms, state, now)
    ramps = as_ramps(_not_diverted(law, terms.lapses_to_units), expected)
    structural_sum = lapse_sum = 0.0
    for c in members(cohorts, band):
        reserve, usual = state.reserve[c], structural[c]
        lapse = state.lapse[c] = _within_one(usual + on_ramps(ramps, compared[c]))
        structural_sum += reserve * usual
        lapse_sum += reserve * lapse
    if cohorts.is_shocked[band]:
        lapse_sum = 0.0
        for c in members(cohorts, band):
            lapse = state.lapse[c] = stressed(state.lapse[c], cohorts.lapse_factor[c])
            lapse_sum += state.reserve[c] * lapse
    # These two are amounts until `run_contracts` divides them by all the products' reserves.
    now.structural_lapse_rate += structural_sum
    now.dynamic_lapse_rate += lapse_sum - structural_sum


@rule
def lapse_inputs(terms: Terms, state: State, now: Year) -> tuple[Law, Floats, float]:
    """The arguments of `dynamic_lapse`, read once before a loop over cohorts.

    A user's law has already filled `user_lapse`. Its rates pass through the same formula unchanged,
    so that one compiled loop serves both.
    """
    if is_users(state, DYNAMIC_LAPSE):
        return _UNCHANGED, state.user_lapse, 0.0
    law = terms.alpha, terms.beta, terms.gamma, terms.delta, terms.rc_min, terms.rc_max
    return law, state.credited, now.expected_rate


@rule
def dynamic_lapse(law: Law, credited: float, expected: float) -> float:
    """ACPR's extra surrenders (Orientations nationales complementaires, 2013).

    With gap = last credited rate - expected rate, they are `rc_max` below `alpha`, 0 from `beta` to
    `gamma`, `rc_min` above `delta`, and linear in between.
    """
    return on_ramps(as_ramps(law, expected), credited)


@rule
def as_ramps(law: Law, expected: float) -> tuple[Ramp, Ramp]:
    """The law's two sloping parts, as functions of the last credited rate."""
    alpha, beta, gamma, delta, rc_min, rc_max = law
    disappointed = expected + alpha, expected + beta, rc_max / (beta - alpha)
    return disappointed, (expected + gamma, expected + delta, rc_min / (delta - gamma))


@loop_rule
def on_ramps(ramps: tuple[Ramp, Ramp], credited: float) -> float:
    """The extra surrenders: how far `credited` has gone along each ramp, times its slope."""
    (alpha, beta, rise), (gamma, delta, fall) = ramps
    disappointed = beta - min(beta, max(alpha, credited))
    pleased = min(delta, max(gamma, credited)) - gamma
    return disappointed * rise + pleased * fall


@rule
def _not_diverted(law: Law, to_units: float) -> Law:
    """A share `to_units` of the extra surrenders switches to units in place of leaving."""
    alpha, beta, gamma, delta, rc_min, rc_max = law
    rc_min, rc_max = rc_min - to_units * max(rc_min, 0.0), rc_max - to_units * max(rc_max, 0.0)
    return alpha, beta, gamma, delta, rc_min, rc_max


@loop_rule
def stressed(rate: float, factor: float) -> float:
    """A shocked rate: rate x factor, but no more than 100% and no less than the rate - 20 points.

    Delegated Regulation 2015/35, article 142(2) and (3).
    """
    return _within_one(max(rate * factor, rate - LARGEST_LAPSE_FALL))


@loop_rule
def _within_one(value: float) -> float:
    return min(max(value, 0.0), 1.0)
