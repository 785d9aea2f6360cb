"""Dynamic lapses (rachats conjoncturels)."""

from __future__ import annotations

from alm.compiled import loop_rule
from alm.state import Rules
from portfolios.lives import LARGEST_LAPSE_FALL


@loop_rule
def surrender_rate(rules: Rules, structural: float, gap: float) -> float:
    """With ACPR's law of `gap`, the last credited rate less the expected rate."""
    disappointed = _within_one((rules.lapse_beta - gap) / (rules.lapse_beta - rules.lapse_alpha))
    pleased = _within_one((gap - rules.lapse_gamma) / (rules.lapse_delta - rules.lapse_gamma))
    dynamic = rules.lapse_rc_max * disappointed + rules.lapse_rc_min * pleased
    return _within_one(structural + dynamic)


@loop_rule
def stressed(rate: float, factor: float) -> float:
    return _within_one(max(rate * factor, rate - LARGEST_LAPSE_FALL))


@loop_rule
def _within_one(value: float) -> float:
    return min(max(value, 0.0), 1.0)
