"""Paths of dv = k (theta - v) dt + xi sqrt(v) dZ: Andersen's quadratic-exponential scheme (2008).

A step has the exact mean and variance. It is the square of a normal where its variance is small
against its squared mean, and otherwise a mass at 0 with an exponential tail.

`variance_years` serves Heston's index and `variance_paths` the LMM+. The first needs each draw's
cumulant, and the second the draw standardised, even at xi = 0. So each writes the square of the
normal in its own terms, and one form for both would change the last bits of every user's paths.
"""

from __future__ import annotations

import math

import numpy as np

from assumptions.support.arrays import Floats
from assumptions.support.jit import compiled

_SWITCH = 1.5  # the variance over the squared mean, past which a step has a mass at 0


@compiled
def variance_years(
    normals: Floats, start: float, level: float, speed: float, volatility: float, leverage: float
) -> tuple[Floats, Floats, Floats]:
    """By scenario and year: the integral of v, the log return that Z explains, and the last v.

    Each step has the exact mean and variance, and cannot be negative. The return is a multiple of
    the step's surprise, less the cumulant of the scheme's own law: so the index is a martingale
    at any step size.
    """
    count, horizon, steps = normals.shape
    step = 1 / steps
    faded = -math.expm1(-speed * step)
    slope = leverage / volatility * (1 + speed * step / 2) - leverage**2 * step / 4
    integrals, explained, ends = np.zeros((3, count, horizon))
    for scenario in range(count):
        now = start
        for year in range(horizon):
            for normal in normals[scenario, year]:
                mean = now + (level - now) * faded
                spread = volatility**2 * faded / speed * (now * (1 - faded) + level * faded / 2)
                ratio = spread / mean**2
                after, surprise, cumulant = (
                    _quadratic(mean, ratio, normal, slope)
                    if ratio <= _SWITCH
                    else _exponential(mean, ratio, normal, slope)
                )
                expected = level * step + (now - level) * faded / speed
                integrals[scenario, year] += expected + surprise * step / 2
                explained[scenario, year] += slope * surprise - cumulant
                now = after
            ends[scenario, year] = now
    return integrals, explained, ends


@compiled
def _quadratic(
    mean: float, ratio: float, normal: float, slope: float
) -> tuple[float, float, float]:
    """The next v as a normal squared, its gap to `mean`, and ln E[exp(slope x that gap)]."""
    carried = mean * math.sqrt(1 - ratio / 2)
    scale = mean**2 * ratio / 2 / (mean + carried)
    surprise = 2 * math.sqrt(carried * scale) * normal + scale * (normal**2 - 1)
    reach = 2 * slope * scale
    cumulant = slope * carried * reach / (1 - reach) - (math.log1p(-reach) + reach) / 2
    return (math.sqrt(carried) + math.sqrt(scale) * normal) ** 2, surprise, cumulant


@compiled
def _exponential_tail(ratio: float, normal: float) -> tuple[float, float]:
    """The chance of a value above 0, and the draw in units of the tail's mean.

    `ratio` is the step's variance over its squared mean.
    """
    alive, above = 2 / (ratio + 1), math.erfc(normal / math.sqrt(2)) / 2
    return alive, math.log(alive / above) if above < alive else 0.0


@compiled
def _exponential(
    mean: float, ratio: float, normal: float, slope: float
) -> tuple[float, float, float]:
    """What `_quadratic` returns, where the next v is a mass at 0 with an exponential tail."""
    alive, tail = _exponential_tail(ratio, normal)
    after = mean / alive * tail
    return after, after - mean, math.log1p(slope * mean / (1 - slope * mean / alive)) - slope * mean


@compiled
def variance_paths(
    normals: Floats, speed: float, level: float, volatility: float, start: float
) -> tuple[Floats, Floats]:
    """Each year's integrals of V dt and of sqrt(V) dW, from normals by scenario, year and step.

    The second has a mean of 0, and its variance is the mean of the first, both exactly.
    """
    count, horizon, steps = normals.shape
    decay, lost = math.exp(-speed / steps), -math.expm1(-speed / steps)
    end_weight = math.tanh(speed / steps / 2) / speed
    variances, driven = np.zeros((count, horizon)), np.zeros((count, horizon))
    for scenario in range(count):
        variance = start
        for year in range(horizon):
            for normal in normals[scenario, year]:
                mean = variance * decay + level * lost
                spread = volatility * math.sqrt(lost / speed * (mean - level * lost / 2))
                surprise = _surprise(normal, spread / mean)
                expected = level / steps + (variance - level) * lost / speed
                variances[scenario, year] += max(expected + end_weight * spread * surprise, 0.0)
                driven[scenario, year] += math.sqrt(expected) * surprise
                variance = max(mean + spread * surprise, 0.0)  # these two bounds are for rounding
    return variances, driven


@compiled
def _surprise(normal: float, ratio: float) -> float:
    """Andersen's quadratic-exponential draw, standardised. `ratio` is deviation over mean."""
    if ratio**2 < _SWITCH:
        bend = ratio / math.sqrt(2 - ratio**2 + math.sqrt(4 - 2 * ratio**2))
        return (2 * normal + bend * (normal**2 - 1)) / math.sqrt(4 + 2 * bend**2)
    alive, tail = _exponential_tail(ratio**2, normal)
    return (tail / alive - 1) / ratio
