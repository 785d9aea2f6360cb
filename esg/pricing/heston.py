"""Calls on an index with square-root variance (Heston, 1993) and jumps (Bates, 1996)."""

from __future__ import annotations

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import special

from assumptions.support.arrays import Floats

Numbers = NDArray[Any]  # real or complex

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(16)
_RADIANS_A_PANEL = 16
_EDGES = 2 ** np.arange(-1, 18.5, 0.5)
_TAIL = 1e-10
_MOST_PANELS = 4096


class Variance(NamedTuple):
    """dv = speed (level - v) dt + volatility sqrt(v) dZ; `leverage` correlates Z with the index."""

    start: float
    level: float
    speed: float
    volatility: float
    leverage: float

    def cumulant(self, power: Numbers, expiries: Floats) -> Numbers:
        """ln E[(S / F)^power] for the index S and its forward F."""
        speed = self.speed - self.leverage * self.volatility * power
        constant, loading = self._riccati(speed, power**2 - power, expiries)
        return constant + loading * self.start

    def mean_volatility(self, horizon: int) -> Floats:
        """The mean root of each year's integral of v, weighted by that year's return.

        It comes from that integral's Laplace transform L: the integral over s of (1 - L) s^(-3/2).
        """
        years, squared = np.arange(horizon), self.volatility**2
        decay = np.exp(-self.speed * years)
        if not squared:
            return np.sqrt(
                self.level + (self.start - self.level) * decay * special.exprel(-self.speed)
            )
        rates = np.exp(np.arange(-20, 50, 0.5))[:, None]
        tilted = np.array(self.speed - self.leverage * self.volatility)
        constant, loading = self._riccati(tilted, -2 * rates, np.ones(1))
        reach = loading * squared * (1 - decay) / (2 * self.speed)
        at_start = loading * self.start * decay / (1 - reach)
        at_start -= 2 * self.speed * self.level / squared * np.log1p(-reach)
        lacking = -np.expm1(constant + at_start) / np.sqrt(rates)
        return lacking.sum(axis=0) * 0.5 / (2 * math.sqrt(math.pi))

    def _riccati(self, speed: Numbers, weight: Numbers, times: Floats) -> tuple[Numbers, Numbers]:
        """A and B in E[exp(weight / 2 x the integral of v)] = exp(A + B v), at another speed.

        This form stays on one branch of the logarithm, and is stable at small volatility.
        """
        squared = self.volatility**2
        root = np.sqrt(speed**2 - squared * weight)
        settled, faded = weight / (speed + root), -special.expm1(-root * times)
        bend = settled * faded / (2 * root)
        bent = special.log1p(squared * bend) / squared if squared else bend
        loading = weight * faded / (2 * root * (1 + squared * bend))
        return self.speed * self.level * (settled * times - 2 * bent), loading


def heston_calls(
    variance: Variance,
    expiries: Floats,
    strikes: Floats,
    jump_intensity: float = 0.0,
    jump_mean: float = 0.0,
    jump_volatility: float = 0.0,
) -> Floats:
    """E[max(S / F - K, 0)], by Lewis's integral (2001) along the powers 1/2 + iu."""
    dates, date_of = np.unique(expiries, return_inverse=True)
    logs, expected = np.log(strikes), jump_intensity * dates[-1]
    # The jumps' law turns about as fast as the most jumps that are likely.
    turning = abs(jump_mean) * (expected + 4 * math.sqrt(expected)) + jump_volatility
    growth = math.expm1(jump_mean + jump_volatility**2 / 2)
    nodes, weights = _grid(variance, dates, np.abs(logs).max() + turning + abs(growth) * expected)
    power = 0.5 + 1j * nodes
    jump = np.exp(power * jump_mean + (power * jump_volatility) ** 2 / 2) - 1 - power * growth
    cumulant = variance.cumulant(power, dates[:, None]) + jump_intensity * dates[:, None] * jump
    size = np.exp(cumulant.real) * weights / (nodes**2 + 0.25)
    waves = np.cos(cumulant.imag[date_of] - logs[:, None] * nodes)
    return 1 - np.sqrt(strikes) / math.pi * (size[date_of] * waves).sum(axis=1)


def _grid(variance: Variance, dates: Floats, frequency: float) -> tuple[Floats, Floats]:
    """Gauss's rule on panels that widen as far as the oscillation allows, until the tail is nil."""
    probe = variance.cumulant(0.5 + 1j * _EDGES, dates[:, None])
    matters = probe.real > np.log(_TAIL * _EDGES)
    frequency += (np.abs(probe.imag) / _EDGES * matters).max()
    last = _EDGES[min(matters.any(axis=0).sum(), len(_EDGES) - 1)]
    # A power of two, so that a small change of parameters seldom moves the nodes.
    width = 2.0 ** math.floor(math.log2(_RADIANS_A_PANEL / max(frequency, 0.01)))
    even = width * np.arange(1, min(math.ceil(last / width), _MOST_PANELS) + 1)
    edges = np.concatenate([[0], _EDGES[::2][_EDGES[::2] < width], even])
    halves = np.diff(edges)[:, None] / 2
    return (edges[:-1, None] + halves * (1 + _NODES)).ravel(), (halves * _WEIGHTS).ravel()
