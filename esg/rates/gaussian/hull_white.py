"""The one-factor Hull-White model."""

from __future__ import annotations

from typing import Annotated, ClassVar

import numpy as np

from assumptions.support.arrays import Floats
from assumptions.support.ranges import Range
from esg.curves.curve import Curve
from esg.rates.by_year import ByYear
from esg.rates.gaussian.factors import OneFactorGaussian
from esg.rates.search import Search


class HullWhite(OneFactorGaussian):
    """The one-factor Gaussian short rate: r = x + phi(t), dx = -a x dt + sigma(t) dW.

    phi fits the curve exactly. Rates are normal, so they can be negative and have no smile, and all
    maturities move together. Paths and prices are exact. Under P the price of risk is a constant
    lambda, which adds lambda sigma(t) to the drift of x.

    Args:
        curve: The curve that the scenarios open on.
        mean_reversion: a, the speed of reversion, a year.
        volatility: sigma, in units of rate: 0.008 is 80 bp. A constant, or a list for years 1,
            2, ... whose last value goes on.

    Example:
        The mean deflator at ten years gives back the curve's price, 1.02 ** -10.

        >>> import esg
        >>> rates = esg.HullWhite(
        ...     curve=esg.FlatCurve(0.02), mean_reversion=0.05, volatility=0.006
        ... )
        >>> source = esg.Simulation(esg.Economy(rates), 128, sampling="antithetic")
        >>> round(float(source.block(0, 10, 1).deflator[:, 10].mean()), 2)
        0.82
    """

    name: ClassVar[str] = "hull-white"
    volatility_names = ("volatility",)
    has_volatility_by_term = True
    mean_reversion: Annotated[float, Range(0, 3, fraction=True)]
    volatility: Annotated[float | tuple[float, ...], ByYear(Range(0, 0.1, fraction=True))]

    @classmethod
    def searches(cls, curve: Curve) -> dict[str, Search]:
        return {
            "mean_reversion": Search(0, 3, (0.02, 0.3), offset=0.1, needs="terms"),
            "volatility": Search(1e-5, 0.1, (0.007, 0.015), offset=0),
        }

    @property
    def speeds(self) -> Floats:
        return np.array([self.mean_reversion])

    @property
    def exposures(self) -> Floats:
        return np.array([[np.max(self.volatility)]])

    @property
    def term_shares(self) -> tuple[float, ...] | None:
        if not (isinstance(self.volatility, tuple) and self.is_random):
            return None
        largest = max(self.volatility)
        return tuple(each / largest for each in self.volatility)
