"""Dynamic lapses (rachats conjoncturels)."""

from __future__ import annotations

from alm.rules.compiled import loop_rule
from alm.rules.state import Rules
from portfolios.liabilities.lives import LARGEST_LAPSE_FALL


@loop_rule
def surrender_rate(rules: Rules, structural: float, credited: float, expected: float) -> float:
    """With ACPR's law of the last credited rate less the expected rate."""
    alpha, beta = rules.lapse_alpha, rules.lapse_beta
    gamma, delta = rules.lapse_gamma, rules.lapse_delta
    gap = credited - expected
    disappointed = (beta - min(max(gap, alpha), beta)) * (rules.lapse_rc_max / (beta - alpha))
    pleased = (min(max(gap, gamma), delta) - gamma) * (rules.lapse_rc_min / (delta - gamma))
    return _within_one(structural + disappointed + pleased)


@loop_rule
def stressed(rate: float, factor: float) -> float:
    return _within_one(max(rate * factor, rate - LARGEST_LAPSE_FALL))


@loop_rule
def _within_one(value: float) -> float:
    return min(max(value, 0.0), 1.0)
