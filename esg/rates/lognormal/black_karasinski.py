"""The one-factor Black-Karasinski model, with a shift."""

from __future__ import annotations

from typing import ClassVar

import numpy as np

from assumptions.support.arrays import Floats
from esg.curves.curve import Curve
from esg.rates.lognormal.short_rate import LognormalModel, Speed, Volatility
from esg.rates.search import Search


class BlackKarasinski(LognormalModel):
    """ln(r + shift) = x + phi(t), dx = -a x dt + sigma dW, with phi fitted to the curve."""

    name: ClassVar[str] = "black-karasinski"
    volatility_names = ("volatility",)
    node_counts = ((57, 1), (141, 1))
    mean_reversion: Speed
    volatility: Volatility

    @classmethod
    def searches(cls, curve: Curve) -> dict[str, Search]:
        return {
            "mean_reversion": Search(0, 3, (0.05, 0.3), offset=0.1),
            "volatility": Search(1e-4, 1.5, (0.15, 0.3), offset=0.1),
        }

    @property
    def speeds(self) -> Floats:
        return np.full(2, self.mean_reversion)

    @property
    def covariance(self) -> Floats:
        return np.diag([self.volatility**2, 0.0])
