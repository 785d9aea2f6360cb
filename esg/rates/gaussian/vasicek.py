"""The Vasicek model."""

from __future__ import annotations

from typing import Annotated, ClassVar

import numpy as np

from assumptions.support.arrays import Floats
from assumptions.support.notices import Notice
from assumptions.support.ranges import Range
from esg.curves.curve import Curve
from esg.rates.gaussian.factors import decayed_time
from esg.rates.gaussian.hull_white import HullWhite
from esg.rates.own_curve import OwnCurveModel, curve_warnings
from esg.rates.search import Search


class Vasicek(OwnCurveModel, HullWhite):
    """Hull-White with a constant level: dr = a (b - r) dt + sigma dW.

    It cannot fit the curve: its parameters make one of their own, which becomes `curve`, so its
    values are not market-consistent. Rates are normal. Paths and prices are exact.

    Args:
        curve: The study's curve. The model only reports how far its own lies from it.
        mean_reversion: a, the speed of reversion, a year.
        volatility: sigma, in units of rate.
        long_run_level: b, the level to which it reverts under Q.
        initial_value: The short rate today.

    Example:
        Its own curve starts at the short rate, here compounded yearly, and not at 2%.

        >>> import esg
        >>> rates = esg.Vasicek(
        ...     curve=esg.FlatCurve(0.02), mean_reversion=0.1, volatility=0.006,
        ...     long_run_level=0.03, initial_value=0.01
        ... )
        >>> round(float(rates.curve.zero_rate(0.001)), 4)
        0.0101
    """

    name: ClassVar[str] = "vasicek"
    has_volatility_by_term = False
    volatility: Annotated[float, Range(0, 0.1, fraction=True)]
    long_run_level: Annotated[float, Range(-0.1, 1, fraction=True)]
    initial_value: Annotated[float, Range(-0.1, 0.5, fraction=True)]

    @classmethod
    def searches(cls, curve: Curve) -> dict[str, Search]:
        return {
            "mean_reversion": Search(0.005, 3, (0.05, 0.3), offset=0.1),
            "volatility": Search(1e-5, 0.05, (0.007, 0.015), offset=0),
            "long_run_level": Search(-0.1, 1, (0.04, 0.03)),
            "initial_value": Search(-0.1, 0.5, (0.01, 0.02)),
        }

    def log_prices(self, maturities: Floats) -> Floats:
        speed, level = self.mean_reversion, self.long_run_level
        loading, reach = decayed_time(speed, maturities), speed * maturities
        # The integral of B squared, whose closed form cancels where a T is small.
        series = maturities**3 * (1 / 3 - reach / 4 + 7 * reach**2 / 60 - reach**3 / 24)
        closed = (maturities - loading - speed * loading**2 / 2) / max(speed**2, 1e-100)
        variance = self.volatility**2 * np.where(reach < 0.005, series, closed)
        return variance / 2 - level * maturities - (self.initial_value - level) * loading

    def warnings(self, horizon: int, risk_price: float) -> list[Notice]:
        return curve_warnings(self)
