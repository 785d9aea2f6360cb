"""The two-factor Black-Karasinski model, with a shift."""

from __future__ import annotations

from typing import Annotated, ClassVar

import numpy as np

from assumptions.support.arrays import Floats
from assumptions.support.notices import Notice
from assumptions.support.ranges import CORRELATION
from esg.curves.curve import Curve
from esg.rates.lognormal.black_karasinski import BlackKarasinski
from esg.rates.lognormal.short_rate import LognormalModel, Speed, Volatility
from esg.rates.model import two_factor_collapse
from esg.rates.search import Search


class BlackKarasinskiTwoFactor(LognormalModel):
    """Black-Karasinski with two factors: ln(r + shift) = x + y + phi(t).

    dx = -a x dt + sigma dW1, dy = -b y dt + eta dW2 and dW1 dW2 = rho dt. phi, bonds and options
    come from a grid. A short rate that reverts to a level that itself reverts has a negative rho.

    Args:
        curve: The curve that the scenarios open on.
        mean_reversion_1, mean_reversion_2: a and b, a year.
        volatility_1, volatility_2: sigma and eta, as shares of r + shift.
        correlation: rho, between the two shocks.
        shift: Rates stay above minus this. Every forward rate of the curve must be above that too.
        rate_cap: The short rate stops here, as the bank account would otherwise have no mean.

    Example:
        The mean deflator at ten years gives back the curve's price, 1.02 ** -10.

        >>> import esg
        >>> rates = esg.BlackKarasinskiTwoFactor(
        ...     curve=esg.FlatCurve(0.02), mean_reversion_1=0.5, volatility_1=0.2,
        ...     mean_reversion_2=0.07, volatility_2=0.15, correlation=-0.5, shift=0.01
        ... )
        >>> source = esg.Simulation(esg.Economy(rates), 128, sampling="antithetic")
        >>> round(float(source.block(0, 10, 1).deflator[:, 10].mean()), 2)
        0.82
    """

    name: ClassVar[str] = "black-karasinski-2f"
    volatility_names = ("volatility_1", "volatility_2")
    node_counts = ((36, 5), (71, 9))
    special_case = BlackKarasinski
    mean_reversion_1: Speed
    volatility_1: Volatility
    mean_reversion_2: Speed
    volatility_2: Volatility
    correlation: Annotated[float, CORRELATION]

    @classmethod
    def searches(cls, curve: Curve) -> dict[str, Search]:
        return {
            "mean_reversion_1": Search(0, 3, (0.5,), offset=0.1),
            "volatility_1": Search(0, 1.5, (0.2,), offset=0.1),
            "mean_reversion_2": Search(0, 3, (0.07,), offset=0.1),
            "volatility_2": Search(1e-4, 1.5, (0.2,), offset=0.1),
            "correlation": Search(-1, 1, (-0.7,)),
        }

    @classmethod
    def matching(cls, special_case: BlackKarasinski) -> dict[str, float]:
        slow = {f"{key}_2": getattr(special_case, key) for key in ("mean_reversion", "volatility")}
        return {**slow, "mean_reversion_1": 1.0, "volatility_1": 1e-3, "correlation": 0.0}

    @property
    def speeds(self) -> Floats:
        return np.array([self.mean_reversion_1, self.mean_reversion_2])

    @property
    def covariance(self) -> Floats:
        sizes = np.array([self.volatility_1, self.volatility_2])
        return np.outer(sizes, sizes) * np.array([[1, self.correlation], [self.correlation, 1]])

    def collapse(self) -> Notice | None:
        variances = np.diag(self.covariance_after(10.0))
        return two_factor_collapse(self.speeds, variances, self.correlation)
