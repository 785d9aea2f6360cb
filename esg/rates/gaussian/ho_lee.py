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
    """r = sigma W + phi(t): Hull-White with no mean reversion, so the curve moves in parallel."""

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
