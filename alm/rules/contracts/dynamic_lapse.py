"""Dynamic lapses (rachats conjoncturels)."""

from __future__ import annotations

from alm.rules.compiled import loop_rule
from alm.rules.rule_settings import Rules
from portfolios.liabilities.lives import LARGEST_LAPSE_FALL


@loop_rule
def surrender_rate(rules: Rules, structural: float, credited: float, expected: float) -> float:
    """The structural rate plus ACPR's dynamic one, kept within 0 and 1.

    With gap = last credited rate - expected rate, the dynamic rate is `rc_max` below `alpha`, 0
    from `beta` to `gamma`, `rc_min` above `delta`, and linear in between (Orientations nationales
    complementaires, 2013).
    """
    law, gap = rules.lapse.dynamic, credited - expected
    alpha, beta, gamma, delta = law.alpha, law.beta, law.gamma, law.delta
    disappointed = (beta - min(max(gap, alpha), beta)) * (law.rc_max / (beta - alpha))
    pleased = (min(max(gap, gamma), delta) - gamma) * (law.rc_min / (delta - gamma))
    return _within_one(structural + disappointed + pleased)


@loop_rule
def stressed(rate: float, factor: float) -> float:
    """A shocked rate: rate x factor, but no more than 100% and no less than the rate - 20 points.

    Delegated Regulation 2015/35, article 142(2) and (3).
    """
    return _within_one(max(rate * factor, rate - LARGEST_LAPSE_FALL))


@loop_rule
def _within_one(value: float) -> float:
    return min(max(value, 0.0), 1.0)
