"""Heston's index, whose variance is a square-root process."""

from __future__ import annotations

import math
from collections.abc import Mapping
from typing import Annotated, Any, ClassVar

import numpy as np

from assumptions.support.arrays import Floats
from assumptions.support.ranges import CORRELATION, Range
from esg.indices.model import Diffusion, IndexModel
from esg.pricing.heston import Variance, heston_calls
from esg.rates.search import Search
from esg.sampling.draws import Draws

STEPS_A_YEAR = 12


class Heston(IndexModel):
    """An index with a random variance v: dS / S = r dt + sqrt(v) dW.

    dv = k (theta - v) dt + xi sqrt(v) dZ and dW dZ = rho dt, in monthly steps. Feller's condition
    need not hold. Z is independent of rates, and v has the same law under P as under Q.

    Args:
        initial_variance, long_run_variance: v today, and theta. 0.04 is a volatility of 20%.
        mean_reversion: k, the speed of reversion, a year.
        variance_volatility: xi, the volatility of the variance.
        variance_correlation: rho, between the two shocks.

    Example:
        With a constant variance, the one-year call at the money has Black's price at 20%.

        >>> import esg, numpy as np
        >>> index = esg.Heston(
        ...     initial_variance=0.04, long_run_variance=0.04, mean_reversion=1,
        ...     variance_volatility=0, variance_correlation=-0.6,
        ... )
        >>> round(float(index.call_prices(np.array([1.0]), np.array([1.0]))[0]), 4)
        0.0797
    """

    name: ClassVar[str] = "heston"
    searches: ClassVar[Mapping[str, Search]] = {
        "initial_variance": Search(1e-4, 0.5, (0.03, 0.02), offset=0.0),
        "long_run_variance": Search(1e-4, 0.5, (0.04, 0.06), offset=0.0),
        "mean_reversion": Search(0.05, 8.0, (1.0, 0.3), offset=0.0),
        "variance_volatility": Search(0.01, 2.0, (0.3, 0.5), offset=0.05),
        "variance_correlation": Search(-0.95, 0.95, (-0.6, -0.3)),
    }
    smile_names: ClassVar[tuple[str, ...]] = ("variance_volatility", "variance_correlation")

    initial_variance: Annotated[float, Range(0, 1, fraction=True)]
    long_run_variance: Annotated[float, Range(1e-6, 1, fraction=True)]
    mean_reversion: Annotated[float, Range(0.001, 12)]
    variance_volatility: Annotated[float, Range(0, 4, fraction=True)]
    variance_correlation: Annotated[float, CORRELATION]

    @property
    def variance(self) -> Variance:
        """The variance's parameters, as the pricing formula and the paths take them."""
        return Variance(
            self.initial_variance,
            self.long_run_variance,
            self.mean_reversion,
            self.variance_volatility,
            self.leverage,
        )

    @property
    def is_random(self) -> bool:
        return True

    @property
    def leverage(self) -> float:
        return self.variance_correlation if self.variance_volatility else 0.0

    def yearly_volatility(self, horizon: int) -> Floats:
        return self.variance.mean_volatility(horizon)

    def diffusion(self, draws: Draws, index: str, variance_driver: Floats | None) -> Diffusion:
        if not self.variance_volatility:
            return super().diffusion(draws, index, None)
        from esg.sampling.andersen import variance_years

        if variance_driver is None:
            variance_driver = draws.normals(f"{index} variance")[..., 0]
        # A Brownian bridge, so that the year's steps add up to its driver.
        steps = np.ascontiguousarray(draws.normals(f"{index} variance steps", STEPS_A_YEAR))
        steps = steps + (variance_driver / math.sqrt(STEPS_A_YEAR) - steps.mean(axis=-1))[..., None]
        integrals, explained, _ = variance_years(steps, *self.variance)
        return Diffusion(np.sqrt(integrals), explained)

    def call_prices(self, expiries: Floats, strikes: Floats) -> Floats:
        return heston_calls(self.variance, expiries, strikes)

    def _scaled(self, factor: float) -> dict[str, Any]:
        return super()._scaled(factor) | {
            "initial_variance": factor**2 * self.initial_variance,
            "long_run_variance": factor**2 * self.long_run_variance,
            "variance_volatility": factor * self.variance_volatility,
        }
