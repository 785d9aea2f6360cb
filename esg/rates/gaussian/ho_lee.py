"""The Ho-Lee model."""

from __future__ import annotations

from typing import Annotated, ClassVar

import numpy as np

from assumptions.support.arrays import Floats
from assumptions.support.ranges import Range
from esg.curves.curve import Curve
from esg.rates.gaussian.factors import OneFactorGaussian
from esg.rates.gaussian.hull_white import HullWhite
from esg.rates.search import Search


class HoLee(OneFactorGaussian):
    """Hull-White with no mean reversion: r = sigma W + phi(t), with phi fitted to the curve.

    The curve moves in parallel, and the variance of rates grows without limit. Paths are exact.

    Args:
        curve: The curve that the scenarios open on.
        volatility: sigma, in units of rate.

    Example:
        The mean deflator at ten years gives back the curve's price, 1.02 ** -10.

        >>> import esg
        >>> rates = esg.HoLee(curve=esg.FlatCurve(0.02), volatility=0.005)
        >>> source = esg.Simulation(esg.Economy(rates), 128, sampling="antithetic")
        >>> round(float(source.block(0, 10, 1).deflator[:, 10].mean()), 2)
        0.82
    """

    name: ClassVar[str] = "ho-lee"
    volatility_names = ("volatility",)
    volatility: Annotated[float, Range(0, 0.1, fraction=True)]

    @classmethod
    def searches(cls, curve: Curve) -> dict[str, Search]:
        return {"volatility": HullWhite.searches(curve)["volatility"]}

    @property
    def speeds(self) -> Floats:
        return np.zeros(1)

    @property
    def exposures(self) -> Floats:
        return np.array([[self.volatility]])
