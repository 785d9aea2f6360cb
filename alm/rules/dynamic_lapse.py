"""Dynamic lapses (rachats conjoncturels)."""

from __future__ import annotations

from alm.compiled import rule
from alm.state import Rules
from portfolios.lives import LARGEST_LAPSE_FALL


@rule
def dynamic_lapse(rules: Rules, gap: float) -> float:
    """ACPR's law of `gap`, the last credited rate less the expected rate."""
    disappointed = (rules.lapse_beta - gap) * (1 / (rules.lapse_beta - rules.lapse_alpha))
    pleased = (gap - rules.lapse_gamma) * (1 / (rules.lapse_delta - rules.lapse_gamma))
    return rules.lapse_rc_max * _within_one(disappointed) + rules.lapse_rc_min * _within_one(
        pleased
    )


@rule
def surrender_rate(structural: float, dynamic: float, stress: float) -> float:
    rate = _within_one(structural + dynamic)
    return _within_one(max(rate * stress, rate - LARGEST_LAPSE_FALL))


@rule
def _within_one(value: float) -> float:
    return min(max(value, 0.0), 1.0)
