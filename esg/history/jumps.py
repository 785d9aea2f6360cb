"""Merton's model from an index's history, by moments and by maximum likelihood (ISFA, 6.2)."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np
from scipy import optimize

from assumptions.support.arrays import Floats
from esg.pricing.merton import jump_counts

# The bounds apply to returns scaled to a variance of 1, over one step. "jump_volatility" is
# searched as a variance. The volatility needs a floor, or the likelihood has no maximum.
_BOUNDS = {
    "drift": (-5, 5),
    "volatility": (0.1, 2),
    "jump_intensity": (1e-4, 2),
    "jump_mean": (-20, 20),
    "jump_volatility": (0, 400),
}
_STARTS = ((0, 0.9, 0.03, -1, 6), (0, 0.7, 0.4, -0.3, 1))


def from_moments(second: float, fourth: float, sixth: float, step: float) -> dict[str, float]:
    """Jumps of mean 0, from the central moments of log returns; NaN where there are none.

    The cumulants are sigma^2 h + l h d^2, 3 l h d^4 and 15 l h d^6.
    """
    tails = np.float64(fourth - 3 * second**2)
    variance = (sixth - 15 * fourth * second + 30 * second**3) / (5 * tails)
    jumps = tails / (3 * variance**2)
    if not (tails > 0 and variance > 0 and jumps * variance <= second):
        return dict.fromkeys(("volatility", "jump_intensity", "jump_volatility"), math.nan)
    return {
        "volatility": math.sqrt((second - jumps * variance) / step),
        "jump_intensity": float(jumps / step),
        "jump_volatility": math.sqrt(variance),
    }


def by_moments(changes: Floats, step: float, index: str) -> dict[str, float]:
    returns = np.diff(changes[:, 0]).ravel()
    second, fourth, sixth = (np.mean((returns - returns.mean()) ** power) for power in (2, 4, 6))
    found = from_moments(second, fourth, sixth, step)
    return {f"{index}.moments.{name}": value for name, value in found.items()}


class Likeliest(NamedTuple):
    """The maximum-likelihood `point`, in the units of `_BOUNDS`.

    `gain` is its log likelihood less that of a model with no jumps.
    """

    point: Floats
    gain: float

    @classmethod
    def of(cls, changes: Floats) -> Likeliest:
        returns = _standardised(changes)[0]
        best = min((_climb(returns, np.array(start)) for start in _STARTS), key=lambda x: x[1])
        return cls(best[0], len(returns) * (math.log(2 * math.pi * math.e) / 2 - best[1]))

    @property
    def on_bounds(self) -> list[str]:
        return [name for name, at in zip(_BOUNDS, self.point, strict=True) if at in _BOUNDS[name]]

    def statistic(self, changes: Floats, step: float, index: str) -> dict[str, float]:
        """Merton's parameters for all or most of the history, by a search from `point`."""
        returns, scale = _standardised(changes)
        _, deviation, jumps, mean, variance = _climb(returns, self.point)[0]
        return {
            f"{index}.merton.volatility": scale * deviation / math.sqrt(step),
            f"{index}.merton.jump_intensity": jumps / step,
            f"{index}.merton.jump_mean": scale * mean,
            f"{index}.merton.jump_volatility": scale * math.sqrt(variance),
        }


def _standardised(changes: Floats) -> tuple[Floats, float]:
    returns = np.diff(changes[:, 0]).ravel()
    scale = float(returns.std())
    return (returns - returns.mean()) / (scale or 1.0), scale


def _climb(returns: Floats, start: Floats) -> tuple[Floats, float]:
    limits = {"ftol": 1e-14, "gtol": 1e-8, "maxiter": 300}
    bounds = list(_BOUNDS.values())
    powers = np.stack([np.ones_like(returns), returns, returns**2])
    found = optimize.minimize(  # type: ignore[call-overload]
        _loss, start, (powers,), "L-BFGS-B", jac=True, bounds=bounds, options=limits
    )
    return found.x, float(found.fun)


def _loss(point: Floats, powers: Floats) -> tuple[float, Floats]:
    """Minus the mean log density of a Poisson mixture of normals, and its gradient.

    The rows of `powers` are the returns to the powers 0, 1 and 2.
    """
    drift, deviation, jumps, mean, variance = point
    counts, odds = jump_counts(jumps)
    counts, odds = counts[odds > 1e-14], odds[odds > 1e-14]
    variances = deviation**2 + counts * variance
    centres = drift + counts * mean
    # Each count's log density is a quadratic in the return, so matrix products do the sums.
    level = np.log(odds) - (np.log(2 * math.pi * variances) + centres**2 / variances) / 2
    logs = np.column_stack([level, centres / variances, -0.5 / variances]) @ powers
    highest = logs.max(axis=0)
    logs -= highest
    densities = np.exp(logs, out=logs)
    totals = densities.sum(axis=0)
    shares, first, second = (powers / totals) @ densities.T / len(totals)
    by_mean = (first - centres * shares) / variances
    squared_gaps = second - centres * (2 * first - centres * shares)
    by_variance = (squared_gaps / variances - shares) / (2 * variances)
    slopes = [
        by_mean.sum(),
        2 * deviation * by_variance.sum(),
        shares @ counts / jumps - 1,
        by_mean @ counts,
        by_variance @ counts,
    ]
    return -float(np.mean(highest + np.log(totals))), -np.array(slopes)
