"""Statistics of a short rate's history (Dastarac and Sauveplane, 4.2). All are under P.

The short rate is the first column of `changes`.
"""

from __future__ import annotations

import math

import numpy as np
from scipy import optimize, special

from assumptions.support.arrays import Floats

_WIDEST_EXPONENT = 10


def autoregression(changes: Floats, weights: Floats | None = None) -> tuple[float, float, Floats]:
    """a, b and the residuals in r' = a + b r, which is the exact mean of both models."""
    before, after = changes[:, 0].T
    centre, level = np.average(before, weights=weights), np.average(after, weights=weights)
    spread = np.average((before - centre) ** 2, weights=weights)
    slope = np.average((before - centre) * (after - level), weights=weights) / spread
    return level - slope * centre, slope, after - level - slope * (before - centre)


def vasicek(changes: Floats, step: float) -> dict[str, float]:
    """dr = k (theta - r) dt + sigma dW, by maximum likelihood."""
    intercept, slope, residuals = autoregression(changes)
    speed = -np.log(slope) / step
    variance = residuals @ residuals / (len(residuals) - 2)
    return {
        "vasicek.mean_reversion": speed,
        "vasicek.long_run_level": intercept / (1 - slope),
        "vasicek.volatility": np.sqrt(variance / (step * special.exprel(-2 * speed * step))),
    }


def cir(changes: Floats, step: float) -> dict[str, float]:
    """dr = k (theta - r) dt + sigma sqrt(r) dW, by least squares on its exact mean and variance."""
    before = changes[:, 0, 0]
    intercept, slope, residuals = autoregression(changes, 1 / before)
    speed = -np.log(slope) / step
    unit_variances = step * special.exprel(-speed * step) * (slope * before + intercept / 2)
    return {
        "cir.mean_reversion": speed,
        "cir.long_run_level": intercept / (1 - slope),
        "cir.volatility": np.sqrt((residuals**2 / unit_variances).sum() / (len(before) - 2)),
    }


def volatility_exponent(changes: Floats, step: float) -> dict[str, float]:
    """beta in a volatility of nu r^beta: 0 for Vasicek and 1/2 for CIR.

    It leaves the scaled squared surprises with no trend in ln r. Unlike a regression on their
    logarithms, this copes with a rate that sometimes does not move.
    """
    squares, levels = autoregression(changes)[2] ** 2, np.log(changes[:, 0, 0])
    levels -= levels.mean()

    def trend(exponent: float) -> float:
        return float(levels @ (squares * np.exp(-2 * exponent * levels)))

    ends = -_WIDEST_EXPONENT, _WIDEST_EXPONENT
    found = trend(ends[0]) > 0 > trend(ends[1])
    return {"short_rate.volatility_exponent": optimize.brentq(trend, *ends) if found else math.nan}


def risk_prices(changes: Floats, step: float, tenor_gap: float, shift: float) -> dict[str, float]:
    """lambda from the slope up to a longer rate, in the second column.

    Near the origin the curve rises at half the drift under Q. The drift under P is the mean
    change, and the difference is lambda sigma in Vasicek's model and lambda r in CIR.
    """
    before, after = changes[:, 0].T
    neutral_drift = 2 * (changes[:, 1, 0] - before) / tenor_gap
    excess_drift = np.mean((after - before) / step - neutral_drift)
    return {
        "vasicek.risk_price": excess_drift / vasicek(changes, step)["vasicek.volatility"],
        "cir.risk_price": excess_drift / (before.mean() + shift),
    }
