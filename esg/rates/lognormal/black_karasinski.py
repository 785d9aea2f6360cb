"""The one-factor Black-Karasinski model, with a shift."""

from __future__ import annotations

from typing import ClassVar

import numpy as np

from assumptions.support.arrays import Floats
from esg.curves.curve import Curve
from esg.rates.lognormal.short_rate import LognormalModel, Speed, Volatility
from esg.rates.search import Search


class BlackKarasinski(LognormalModel):
    """A shifted lognormal short rate: ln(r + shift) = x + phi(t), dx = -a x dt + sigma dW.

    There is no closed form: phi, bonds and options come from a grid with yearly steps. Volatility
    rises with the level of rates, so the right tail is heavy.

    Args:
        curve: The curve that the scenarios open on.
        mean_reversion: a, the speed of reversion, a year.
        volatility: sigma, as a share of r + shift.
        shift: Rates stay above minus this. Every forward rate of the curve must be above that too.
        rate_cap: The short rate stops here, as the bank account would otherwise have no mean.

    Example:
        The mean deflator at ten years gives back the curve's price, 1.02 ** -10.

        >>> import esg
        >>> rates = esg.BlackKarasinski(
        ...     curve=esg.FlatCurve(0.02), mean_reversion=0.1, volatility=0.15, shift=0.01
        ... )
        >>> source = esg.Simulation(esg.Economy(rates), 128, sampling="antithetic")
        >>> round(float(source.block(0, 10, 1).deflator[:, 10].mean()), 2)
        0.82
    """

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
