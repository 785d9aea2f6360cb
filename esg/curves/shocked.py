"""Curves that are made from other curves."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from assumptions.support.arrays import Floats
from esg.curves.curve import Curve

RateShock = Callable[[Floats, Floats], Floats]


class ShockedCurve(Curve):
    """The annual spot rates of `basic` after `shock(maturities, rates)`, plus the adjustment.

    That is the gap from `basic` to `adjusted`. So the volatility adjustment is not shocked, as in
    EIOPA's workbooks.
    """

    def __init__(self, basic: Curve, adjusted: Curve, shock: RateShock) -> None:
        self._basic, self._adjusted, self._shock = basic, adjusted, shock
        self.last_maturity = min(basic.last_maturity, adjusted.last_maturity)

    def _discount(self, maturities: Floats) -> Floats:
        times = np.where(maturities > 0, maturities, min(self.last_maturity, 1))  # no rate at 0
        basic = self._basic.zero_rate(times)
        rates = self._shock(times, basic) + (self._adjusted.zero_rate(times) - basic)
        return (1 + rates) ** -maturities


class MovedCurve(Curve):
    """`curve`, with its forward rates moved as from `before` to `after`."""

    def __init__(self, curve: Curve, before: Curve, after: Curve) -> None:
        self._curves = (curve, before, after)
        self.last_maturity = min(each.last_maturity for each in self._curves)

    def _discount(self, maturities: Floats) -> Floats:
        prices, before, after = (each.discount(maturities) for each in self._curves)
        return prices * (after / before)
