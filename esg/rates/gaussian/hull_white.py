"""The one-factor Hull-White model."""

from __future__ import annotations

from typing import Annotated, ClassVar

import numpy as np

from assumptions.support.arrays import Floats
from assumptions.support.ranges import Range
from esg.curves.curve import Curve
from esg.rates.gaussian.factors import OneFactorGaussian
from esg.rates.search import Search


class HullWhite(OneFactorGaussian):
    """r = x + phi(t), dx = -a x dt + sigma dW, with phi fitted to the curve.

    Paths and prices are exact. Under P the price of risk is a constant lambda, which adds
    lambda sigma to the drift of x.
    """

    name: ClassVar[str] = "hull-white"
    volatility_names = ("volatility",)
    mean_reversion: Annotated[float, Range(0, 3, fraction=True)]
    volatility: Annotated[float, Range(0, 0.1, fraction=True)]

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
        return np.array([[self.volatility]])
