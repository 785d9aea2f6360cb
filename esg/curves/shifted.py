"""A curve with its spot rates moved. A shift of zero gives the same bits back."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from assumptions.support.arrays import Floats
from esg.curves.curve import Curve

Shift = float | Sequence[tuple[float, float]]


class ShiftedCurve(Curve):
    """Annual spot rates plus `shift`: a number, or points (maturity, shift) joined by lines.

    The first and the last point's shifts go on. The extrapolated part moves like the rest.
    """

    def __init__(self, curve: Curve, shift: Shift) -> None:
        points = sorted(shift) if isinstance(shift, Sequence) else [(0.0, shift)]
        self._curve, self._points = curve, np.array(points, dtype=float).T
        self.last_maturity = curve.last_maturity

    def _discount(self, maturities: Floats) -> Floats:
        prices = self._curve.discount(maturities)
        yearly = prices ** (1 / np.where(maturities > 0, maturities, 1))
        shifts = np.interp(maturities, self._points[0], self._points[1])
        return prices * (1 + shifts * yearly) ** -maturities
