"""The risk margin: what it costs to hold capital until the contracts have run off."""

from __future__ import annotations

import numpy as np

from assumptions.solvency.parameters import RiskMargin
from assumptions.support.arrays import Floats


def risk_margin(
    rules: RiskMargin, reference_scr: float, run_off: Floats, discount: Floats
) -> float:
    """Articles 37 and 39: cost x sum over t >= 0 of weight(t) x SCR(t) / (1 + r(t + 1))^(t + 1).

    The cost of capital is 6% and each weight 1; from 2027, 4.75% and max(0.96^t, 0.5). SCR(t) is
    taken as `reference_scr` x `run_off[t]`. The rates r are without the volatility adjustment, and
    `discount[t]` is their factor for t + 1 years.
    """
    weights = np.maximum(rules.decay ** np.arange(len(run_off)), rules.least_weight)
    return rules.cost_of_capital * reference_scr * float(weights * run_off @ discount)
