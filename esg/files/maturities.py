"""Zero-coupon prices at every whole maturity, from a few."""

from __future__ import annotations

import numpy as np

from assumptions.support.arrays import Floats
from assumptions.support.errors import InputError
from esg.curves.curve import Curve


def whole_year_prices(log_prices: Floats, maturities: Floats, curve: Curve) -> Floats:
    """Prices by scenario, year and tenor 0, 1, ..., from their logarithms at `maturities`.

    What is joined by straight lines is the gap to the opening curve's forward log price. The
    curve's own shape between two maturities so stays, where joining the prices themselves would
    put an error into every scenario alike. A missing valuation date is the curve.
    """
    if maturities[-1] < 1:
        raise InputError.of("scenarios.rates", "foreign.under_a_year")
    tenors, dates = np.arange(int(maturities[-1]) + 1.0), np.arange(log_prices.shape[1])
    gaps = np.nan_to_num(log_prices - _log_forwards(curve, dates, maturities))
    knots = np.append(0.0, maturities)
    weights = np.array([np.interp(tenors, knots, unit) for unit in np.eye(len(knots))[1:]])
    return np.exp(np.einsum("stm,mn->stn", gaps, weights) + _log_forwards(curve, dates, tenors))


def _log_forwards(curve: Curve, dates: np.ndarray, tenors: Floats) -> Floats:
    """ln P(0, t + m) / P(0, t), at the last spot rate past the curve's end."""
    ends = dates[:, None] + np.append(0.0, tenors)
    within = np.minimum(ends, curve.last_maturity)
    logs = np.log(curve.discount(within.ravel())).reshape(ends.shape)
    logs *= np.maximum(ends / curve.last_maturity, 1)
    return logs[:, 1:] - logs[:, :1]
