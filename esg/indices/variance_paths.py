"""The compiled path loop of Heston's variance: Andersen's quadratic-exponential scheme (2008)."""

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
    """The square of a normal: it, its surprise, and ln E[exp(slope x surprise)]."""
    carried = mean * math.sqrt(1 - ratio / 2)
    scale = mean**2 * ratio / 2 / (mean + carried)
    surprise = 2 * math.sqrt(carried * scale) * normal + scale * (normal**2 - 1)
    reach = 2 * slope * scale
    cumulant = slope * carried * reach / (1 - reach) - (math.log1p(-reach) + reach) / 2
    return (math.sqrt(carried) + math.sqrt(scale) * normal) ** 2, surprise, cumulant


@compiled
def _exponential(
    mean: float, ratio: float, normal: float, slope: float
) -> tuple[float, float, float]:
    """The same for a mass at 0 with an exponential tail."""
    alive, above = 2 / (ratio + 1), math.erfc(normal / math.sqrt(2)) / 2
    after = mean / alive * math.log(alive / above) if above < alive else 0.0
    return after, after - mean, math.log1p(slope * mean / (1 - slope * mean / alive)) - slope * mean
