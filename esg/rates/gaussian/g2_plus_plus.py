"""The two-factor Gaussian model, G2++."""

from __future__ import annotations

import math
from typing import Annotated, ClassVar

import numpy as np

from assumptions.support.arrays import Floats
from assumptions.support.notices import Notice
from assumptions.support.ranges import CORRELATION, Range
from esg.curves.curve import Curve
from esg.pricing.gaussian import two_factor_prices
from esg.pricing.options import SwapOptions
from esg.rates.gaussian.factors import GaussianModel, decayed_time
from esg.rates.model import two_factor_collapse
from esg.rates.search import Search

Speed = Annotated[float, Range(0, 3, fraction=True)]
Volatility = Annotated[float, Range(0, 0.1, fraction=True)]


class G2PlusPlus(GaussianModel):
    """The two-factor Gaussian short rate: r = x + y + phi(t), with phi fitted to the curve.

    dx = -a x dt + sigma dW1, dy = -b y dt + eta dW2 and dW1 dW2 = rho dt. Rates are normal, so
    they have no smile. A negative rho gives the hump in volatility that one factor cannot. Paths
    and caps are exact, and swaptions take one short quadrature.

    Args:
        curve: The curve that the scenarios open on.
        mean_reversion_1: a, the speed of reversion, a year.
        volatility_1: sigma, in units of rate.
        mean_reversion_2: b, the same for y.
        volatility_2: eta, the same for y.
        correlation: rho, between the two shocks.

    Example:
        The mean deflator at ten years gives back the curve's price, 1.02 ** -10.

        >>> import esg
        >>> rates = esg.G2PlusPlus(
        ...     curve=esg.FlatCurve(0.02), mean_reversion_1=0.5, volatility_1=0.01,
        ...     mean_reversion_2=0.05, volatility_2=0.008, correlation=-0.7
        ... )
        >>> source = esg.Simulation(esg.Economy(rates), 128, sampling="antithetic")
        >>> round(float(source.block(0, 10, 1).deflator[:, 10].mean()), 2)
        0.82
    """

    name: ClassVar[str] = "g2++"
    volatility_names = ("volatility_1", "volatility_2")
    mean_reversion_1: Speed
    volatility_1: Volatility
    mean_reversion_2: Speed
    volatility_2: Volatility
    correlation: Annotated[float, CORRELATION]

    @classmethod
    def searches(cls, curve: Curve) -> dict[str, Search]:
        return {
            "mean_reversion_1": Search(0, 3, (0.5, 1.2, 0.15, 0.3), offset=0.1, needs="terms"),
            "volatility_1": Search(1e-5, 0.1, (0.01, 0.01, 0.015, 0.005), 0.005, "terms"),
            "mean_reversion_2": Search(0, 3, (0.05, 0.03, 0.07, 0.01), offset=0.1, needs="terms"),
            "volatility_2": Search(1e-5, 0.1, (0.008, 0.008, 0.015, 0.005), offset=0.005),
            "correlation": Search(-1, 1, (-0.7, -0.4, -0.9, 0.3), needs="terms"),
        }

    @property
    def speeds(self) -> Floats:
        return np.array([self.mean_reversion_1, self.mean_reversion_2])

    @property
    def exposures(self) -> Floats:
        second = [self.correlation, math.sqrt(1 - self.correlation**2)]
        return np.array([[self.volatility_1, 0], self.volatility_2 * np.array(second)])

    def collapse(self) -> Notice | None:
        variances = np.diag(self._covariance(np.array([10.0]))[..., 0])
        return two_factor_collapse(self.speeds, variances, self.correlation)

    def _covariance(self, times: Floats) -> Floats:
        both = (self.speeds[:, None] + self.speeds)[..., None]
        return (self.exposures @ self.exposures.T)[..., None] * decayed_time(both, times)

    def _option_prices(self, options: SwapOptions) -> Floats:
        covariance = self._covariance(options.expiry)[..., None]
        spread = np.sqrt(covariance[0, 0])
        shared = covariance[0, 1] / np.maximum(spread, 1e-150)
        own = np.sqrt(np.maximum(covariance[1, 1] - shared**2, 0))
        first, second = decayed_time(self.speeds[:, None, None], options.tenors)
        return two_factor_prices(options, first * spread + second * shared, second * own)
