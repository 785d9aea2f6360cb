"""Control variates: amounts by scenario whose mean is known to be zero."""

from __future__ import annotations

import numpy as np

from assumptions.arrays import Floats
from esg.estimator import SCENARIOS_PER_CONTROL

PERIODS = 5
_ROUNDING = 1e-11


def control_variates(gains: Floats, scenarios: int) -> Floats:
    """Gains by class and period, with as many periods as the whole run can fit."""
    count, years, classes = gains.shape
    affordable = scenarios // SCENARIOS_PER_CONTROL
    if affordable < classes:
        return gains.sum(axis=(1, 2))[:, None][:, :affordable]
    periods = min(PERIODS, years, affordable // classes)
    starts = np.arange(periods) * years // periods
    return np.add.reduceat(gains, starts, axis=1).reshape(count, -1)


def without_rounding_noise(controls: Floats, assets: float) -> Floats:
    return controls[:, np.ptp(controls, axis=0) > _ROUNDING * abs(assets)]
