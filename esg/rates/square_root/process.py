"""The square-root (CIR) process: its transitions, its bond prices and its change of measure."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np
from numpy.polynomial import Chebyshev
from scipy import special

from assumptions.support.arrays import Floats
from assumptions.support.errors import InputError

_NO_VOLATILITY = 1e-10  # below it, a step is lost in rounding, and formulas divide by its square
_SERIES_REACH = 3.0
_FRACTION_DEPTH = 40


@dataclass(frozen=True)
class SquareRoot:
    """dx = (inflow - speed x) dt + volatility sqrt(x) dW, where inflow = k theta."""

    speed: float
    inflow: float
    volatility: float

    def with_risk_price(self, risk_price: float) -> SquareRoot:
        """The law under P when the price of risk is lambda sqrt(x) / sigma."""
        return replace(self, speed=self.speed - risk_price)

    @property
    def is_random(self) -> bool:
        return self.volatility > _NO_VOLATILITY

    @property
    def degrees_of_freedom(self) -> float:
        return 4 * self.inflow / self.volatility**2

    def _decayed_time(self, step: float) -> float:
        return step * float(special.exprel(-self.speed * step))

    def _scale(self, step: float) -> float:
        """x(t + h) is this times a non-central chi-square."""
        return self.volatility**2 * self._decayed_time(step) / 4

    def mean(self, start: Floats, step: float) -> Floats:
        return start * math.exp(-self.speed * step) + self.inflow * self._decayed_time(step)

    def variance(self, start: Floats, step: float) -> Floats:
        carried = start * math.exp(-self.speed * step)
        return 2 * self._scale(step) * (self.inflow * self._decayed_time(step) + 2 * carried)

    def cumulant(self, argument: Floats, start: Floats, step: float) -> Floats:
        """ln E[exp(u x(t + h)) | x(t)]."""
        reach = 2 * self._scale(step) * argument
        if np.any(reach >= 1):
            raise InputError.of("rates.volatility", "rates.heavy_tail")
        carried = start * math.exp(-self.speed * step)
        return argument * carried / (1 - reach) - self.degrees_of_freedom / 2 * np.log1p(-reach)

    def bond_terms(self, tenors: Floats) -> tuple[Floats, Floats]:
        """ln A and B in E[exp(-integral of x)] = A exp(-B x), stable at small volatility."""
        variance = self.volatility**2
        root = math.sqrt(self.speed**2 + 2 * variance)
        total = root + self.speed
        faded = -np.expm1(-root * tenors)
        bend = variance * faded / (root * total)
        log_level = -2 * self.inflow * (tenors / total + np.log1p(-bend) / variance)
        return log_level, faded / (root * (1 - bend))

    def forward_law(self, start: float, expiries: Floats) -> Floats:
        """x(T) under the T-forward measure, as c times a chi-square (v, l): c, c v and c l."""
        loading, variance = self.bond_terms(expiries)[1], self.volatility**2
        slope = np.maximum(1 - self.speed * loading - variance * loading**2 / 2, 0)
        return np.stack([variance * loading / 4, self.inflow * loading, start * slope])

    def transition(self, start: Floats) -> tuple[float, Floats]:
        """The scale and the non-centrality of the chi-square one year after `start`."""
        scale = self._scale(1.0)
        return scale, start * math.exp(-self.speed) / scale

    def simulate(self, start: float, step: float, normals: Floats) -> Floats:
        """Exact transitions from two normals a step, shaped (scenario, step, 2).

        Above one degree of freedom, a non-central chi-square is a shifted normal squared plus a
        central one. At or below it, far past Feller's condition, it is a Poisson mixture.
        """
        scale, degrees = self._scale(step), self.degrees_of_freedom
        carry = math.exp(-self.speed * step) / scale
        path = np.full((normals.shape[0], normals.shape[1] + 1), start)
        central = central_chi_square(degrees - 1, normals[..., 1]) if degrees > 1 else None
        for index in range(normals.shape[1]):
            centre, first = carry * path[:, index], normals[:, index, 0]
            if central is not None:
                drawn = (first + np.sqrt(centre)) ** 2 + central[:, index]
            else:
                drawn = _chi_square(degrees + 2 * _poisson(centre / 2, first), normals[:, index, 1])
            path[:, index + 1] = scale * drawn
        return path

    def log_discounts(self, path: Floats) -> Floats:
        """ln E[exp(-integral of x) | both ends] for each year of a yearly path."""
        return self._kernel_change(path, 2 * self.volatility**2)

    def log_densities(self, path: Floats, risk_price: float) -> Floats:
        """ln dQ/dP for each year of a yearly path: the ratio of the two transition densities."""
        real_speed = self.with_risk_price(risk_price).speed
        drift = risk_price * (self.inflow - np.diff(path, axis=1)) / self.volatility**2
        return drift - self._kernel_change(path, real_speed**2 - self.speed**2)

    def _kernel_change(self, path: Floats, change: float) -> Floats:
        """K(k^2 + change) - K(k^2), where K is the part of the log transition density even in k.

        K = ln f - (x + y) g / sigma^2 + ln I(2 f sqrt(x y) / sigma^2), with f = k / sinh(k / 2)
        and g = k coth(k / 2). Its slope is integrated, as a difference cancels at small sigma.
        """
        start, end = path[:, :-1], path[:, 1:]
        variance, order = self.volatility**2, self.degrees_of_freedom / 2
        nodes, weights = np.polynomial.legendre.leggauss(1 if abs(change) < 0.004 else 5)
        total: Floats = np.zeros_like(start)
        for node, weight in zip(nodes, weights, strict=True):
            half = math.sqrt(self.speed**2 + change * (node + 1) / 2) / 2
            bend = _langevin_over_argument(half)
            argument = 4 * np.sqrt(start * end) / (variance * math.sinh(half) / half)
            through_f = -bend / 8 * (order + argument * bessel_ratio(order, argument))
            through_g = (1 - bend - (bend * half) ** 2) / 4 * (start + end) / variance
            total += weight / 2 * change * (through_f - through_g)
        return total


def _langevin_over_argument(value: float) -> float:
    """(coth u - 1 / u) / u."""
    if value < 0.02:
        return 1 / 3 - value**2 / 45 + 2 * value**4 / 945
    return (1 / math.tanh(value) - 1 / value) / value


def bessel_ratio(order: float, argument: Floats) -> Floats:
    """I(order) / I(order - 1) by Perron's continued fraction; each alone underflows in SciPy."""
    tail = np.zeros_like(argument)
    for depth in range(_FRACTION_DEPTH, 0, -1):
        tail = (2 * order + 2 * depth - 1) * argument / (2 * order + depth + 2 * argument - tail)
    return argument / (2 * order + argument - tail)


def central_chi_square(degrees: float, normals: Floats) -> Floats:
    """`_chi_square` to 12 digits and many times as fast, wherever a short series gives that."""
    series = _cube_root_series(degrees)
    if series is None:
        return _chi_square(degrees, normals)
    root = series(normals)
    drawn, far = root * root * root, np.abs(normals) > _SERIES_REACH
    drawn[far] = _chi_square(degrees, normals[far])
    return drawn


@lru_cache(maxsize=64)
def _cube_root_series(degrees: float) -> Chebyshev | None:
    """A chi-square's cube root is nearly linear in the normal of the same rank."""
    series = Chebyshev.interpolate(
        lambda normals: np.cbrt(_chi_square(degrees, normals)), 24, [-_SERIES_REACH, _SERIES_REACH]
    )
    between = np.linspace(-_SERIES_REACH, _SERIES_REACH, 99)
    exact = _chi_square(degrees, between)
    return series if np.all(np.abs(series(between) ** 3 - exact) < 1e-12 * exact) else None


def _chi_square(degrees: float | Floats, normals: Floats) -> Floats:
    """The chi-square with the same rank as each normal."""
    halves: Floats = special.gammainccinv(np.asarray(degrees) / 2, special.ndtr(-normals))
    return 2 * halves


def _poisson(means: Floats, normals: Floats) -> Floats:
    """The Poisson count with the same rank as each normal: a close guess, then corrected."""
    ranks = special.ndtr(normals)
    guess = means + np.sqrt(means) * normals + (normals**2 - 1) / 6
    counts: Floats = np.maximum(np.rint(guess), 0)
    while (low := special.pdtr(counts, means) < ranks).any():
        counts += low
    while (high := (counts > 0) & (special.pdtr(np.maximum(counts - 1, 0), means) >= ranks)).any():
        counts -= high
    return counts
