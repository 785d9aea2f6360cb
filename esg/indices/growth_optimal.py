"""The risky asset of Armel and Planchet's deflator paper."""

from __future__ import annotations

from typing import ClassVar

import numpy as np

from assumptions.support.arrays import Floats
from esg.indices.model import IndexModel


class GrowthOptimal(IndexModel):
    """The mix of bonds and cash that grows fastest under P: dS / S = r dt + l dW under Q.

    l is the price of rate risk and W the rates' driver. So `RealWorld` sets its volatility, even
    under Q, and it takes no argument and has no driver and no premium of its own.

    Example:
        Where only rate risk has a price, it is the inverse of the deflator.

        >>> import esg, numpy as np
        >>> rates = esg.HullWhite(curve=esg.FlatCurve(0.02), mean_reversion=0.1, volatility=0.01)
        >>> world = esg.RealWorld(rate_risk_price=-0.1)
        >>> economy = esg.Economy(rates, {"equity": esg.GrowthOptimal()}, real_world=world)
        >>> paths = esg.Simulation(economy, 8, measure="P").block(0, 5, 1)
        >>> np.allclose(paths.indices["equity"] * paths.deflator, 1)
        True
    """

    name: ClassVar[str] = "growth-optimal"

    @property
    def is_random(self) -> bool:
        return False

    def yearly_volatility(self, horizon: int) -> Floats:
        return np.zeros(horizon)
