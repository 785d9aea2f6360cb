"""Dynamic lapses (rachats conjoncturels)."""

from __future__ import annotations

from typing import TypeAlias

from alm.rules.accounts import Terms, Year
from alm.rules.asking import DYNAMIC_LAPSE, is_users
from alm.rules.compiled import loop_rule, rule
from alm.rules.state import State
from assumptions.support.arrays import Floats
from portfolios.liabilities.lives import LARGEST_LAPSE_FALL

Law: TypeAlias = tuple[float, float, float, float, float, float]
# With these parameters, `dynamic_lapse` gives back any gap from -1 to 1 exactly as it is.
_UNCHANGED = (-1.0, 0.0, 0.0, 1.0, 1.0, -1.0)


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


@loop_rule
def dynamic_lapse(law: Law, credited: float, expected: float) -> float:
    """ACPR's extra surrenders (Orientations nationales complementaires, 2013).

    With gap = last credited rate - expected rate, they are `rc_max` below `alpha`, 0 from `beta` to
    `gamma`, `rc_min` above `delta`, and linear in between.
    """
    (alpha, beta, gamma, delta, rc_min, rc_max), gap = law, credited - expected
    disappointed = (beta - min(max(gap, alpha), beta)) * (rc_max / (beta - alpha))
    pleased = (min(max(gap, gamma), delta) - gamma) * (rc_min / (delta - gamma))
    return disappointed + pleased


@loop_rule
def not_diverted(dynamic: float, to_units: float) -> float:
    """A share `to_units` of the extra surrenders switches to units in place of leaving."""
    return dynamic - to_units * max(dynamic, 0.0)


@loop_rule
def surrender_rate(structural: float, dynamic: float) -> float:
    return _within_one(structural + dynamic)


@loop_rule
def stressed(rate: float, factor: float) -> float:
    """A shocked rate: rate x factor, but no more than 100% and no less than the rate - 20 points.

    Delegated Regulation 2015/35, article 142(2) and (3).
    """
    return _within_one(max(rate * factor, rate - LARGEST_LAPSE_FALL))


@loop_rule
def _within_one(value: float) -> float:
    return min(max(value, 0.0), 1.0)
