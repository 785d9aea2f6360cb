"""The credit cycle: the one random factor that scales every rating's intensities."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np
from scipy import special

from assumptions.support.arrays import Floats
from esg.rates.square_root.process import SquareRoot

# Below this the chi-square's degrees of freedom overflow the precision of its quantiles.
_LEAST_VOLATILITY = 1e-6


@dataclass(frozen=True)
class CreditCycle:
    """dx = k (theta - x) dt + sigma sqrt(x) dW, from x = 1.

    Year ends are drawn exactly. A year's exposure, the integral of x, is the mix of its two ends
    that has the exact mean, and `log_survival` is exact for that rule.
    """

    mean_reversion: float
    long_run_level: float
    volatility: float

    @property
    def is_random(self) -> bool:
        return self.volatility >= _LEAST_VOLATILITY

    @property
    def _end_weight(self) -> float:
        return math.tanh(self.mean_reversion / 2) / self.mean_reversion

    def mean(self, years: int) -> Floats:
        """At the year ends from 0."""
        fading = np.exp(-self.mean_reversion * np.arange(years + 1))
        return self.long_run_level + (1 - self.long_run_level) * fading

    def simulate(self, normals: Floats) -> Floats:
        """By scenario and year end, from two normals a year; the first moves it most."""
        speed = self.mean_reversion
        process = SquareRoot(speed, speed * self.long_run_level, self.volatility)
        return process.simulate(1.0, 1.0, normals)

    def exposures(self, path: Floats) -> Floats:
        ends = path[..., :-1] + path[..., 1:]
        return self._end_weight * ends + (1 - 2 * self._end_weight) * self.long_run_level

    def log_survival(self, intensities: Floats, years: int) -> tuple[Floats, Floats]:
        """a and b in E[exp(-c (the next m exposures)) | x] = exp(a + b x), by c and m.

        An intensity c may be complex, as a generator's eigenvalues may.
        """
        speed, weight = self.mean_reversion, self._end_weight
        decayed = float(special.exprel(-speed))
        spread = self.volatility**2 * decayed / 2 if self.is_random else 0.0
        at_an_end, carried = -intensities * weight, math.exp(-speed)
        slopes = np.zeros((years + 1, len(intensities)), dtype=intensities.dtype)
        for year in range(years):
            argument = at_an_end + slopes[year]
            slopes[year + 1] = at_an_end + carried * argument / (1 - spread * argument)
        arguments = at_an_end + slopes[:-1]
        bent = -special.log1p(-spread * arguments) / spread if spread else arguments
        steps = self.long_run_level * (speed * decayed * bent - intensities * (1 - 2 * weight))
        levels = np.vstack([slopes[:1], np.cumsum(steps, axis=0)])
        return levels.T, slopes.T
