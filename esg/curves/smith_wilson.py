"""EIOPA's Smith-Wilson extension of liquid spot rates to an ultimate forward rate."""

from __future__ import annotations

import math

import numpy as np
from numpy.typing import ArrayLike

from assumptions.support.arrays import Floats
from assumptions.support.errors import InputError
from esg.curves.curve import Compounding, Curve, sorted_log_prices

SLOWEST_SPEED = 0.05
FASTEST_SPEED = 2.0
CONVERGENCE_TOLERANCE = 1e-4


class SmithWilsonCurve(Curve):
    """EIOPA's curve: through every liquid rate, then towards an ultimate forward rate (UFR).

    P(t) = exp(-w t) (1 + sum_j b_j H(t, u_j)) over the liquid maturities u_j, where w = ln(1 + UFR)
    and H(t, u) = a min(t, u) - exp(-a max(t, u)) sinh(a min(t, u)).

    Args:
        maturities: The liquid ones, in years.
        rates: The spot rate at each, as a fraction.
        ultimate_forward_rate: With annual compounding.
        convergence_speed: a. By default it is EIOPA's: the slowest, from 0.05, that brings the
            forward rate within 1 bp of the UFR at `convergence_point`.
        compounding: Of `rates`: "annual" or "continuous".
        convergence_point: In years. By default, 40 years after the last liquid point, and 60 at
            the earliest. That is EIOPA's for every currency but the Swedish krona, which has 20.

    Example:
        >>> curve = SmithWilsonCurve([1, 10, 20], [0.02, 0.025, 0.027], 0.033)
        >>> round(float(curve.zero_rate(10)), 6)
        0.025
        >>> round(float(curve.discount(100) / curve.discount(101) - 1), 4)
        0.033
    """

    def __init__(
        self,
        maturities: ArrayLike,
        rates: ArrayLike,
        ultimate_forward_rate: float,
        convergence_speed: float | None = None,
        compounding: Compounding = "annual",
        convergence_point: float | None = None,
    ) -> None:
        self._liquid, log_prices = sorted_log_prices(maturities, rates, compounding)
        self._point = convergence_point or max(self._liquid[-1] + 40, 60)
        if self._point <= self._liquid[-1]:
            last = self._liquid[-1]
            raise InputError.of("curve.convergence_point", "curves.converges_too_soon", last=last)
        self._ultimate = math.log1p(ultimate_forward_rate)
        self._excess = np.expm1(log_prices + self._ultimate * self._liquid)
        self.ultimate_forward_rate = ultimate_forward_rate
        self.convergence_speed = convergence_speed or self._slowest_converging_speed()
        self._weights = self._fit(self.convergence_speed)

    @property
    def last_liquid_point(self) -> float:
        """The longest maturity whose rate is given, in years."""
        return float(self._liquid[-1])

    def _discount(self, maturities: Floats) -> Floats:
        correction = 1 + (self._heart(maturities, self.convergence_speed) * self._weights).sum(-1)
        if np.any(correction <= 0):
            raise InputError.of("curve.convergence_speed", "curves.negative_discount")
        prices: Floats = np.exp(-self._ultimate * maturities) * correction
        return prices

    def _heart(self, times: Floats, speed: float) -> Floats:
        near = speed * np.minimum(times[..., None], self._liquid)
        far = speed * np.maximum(times[..., None], self._liquid)
        heart: Floats = near - (np.exp(near - far) - np.exp(-near - far)) / 2
        return heart

    def _fit(self, speed: float) -> Floats:
        return np.linalg.solve(self._heart(self._liquid, speed), self._excess)

    def _converges(self, speed: float) -> bool:
        point = self._point
        weights = self._fit(speed)
        level = 1 + self._heart(np.array(point), speed) @ weights
        slope = speed * np.exp(-speed * point) * np.sinh(speed * self._liquid) @ weights
        return bool(abs(slope) <= CONVERGENCE_TOLERANCE * level)

    def _slowest_converging_speed(self) -> float:
        slow, fast = SLOWEST_SPEED, FASTEST_SPEED
        if self._converges(slow):
            return slow
        while fast - slow > 1e-9:
            middle = (slow + fast) / 2
            slow, fast = (slow, middle) if self._converges(middle) else (middle, fast)
        return fast
