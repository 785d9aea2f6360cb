"""The one-factor Hull-White model."""

from __future__ import annotations

import math
from typing import Annotated, ClassVar

import numpy as np
from scipy import special

from assumptions.arrays import Floats
from assumptions.ranges import Range
from esg.draws import Draws, accumulate
from esg.pricing.exercise import exercise_level
from esg.pricing.options import SwapOptions
from esg.rates.model import Innovation, RateModel, RatePaths
from esg.scenarios import by_date_and_tenor, forward_prices

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(24)


class HullWhite(RateModel):
    """r = x + phi(t), dx = -a x dt + sigma dW, with phi fitted to the curve.

    Each year draws x and its integral from their joint normal law, so there is no time-step error.
    Under P the price of risk is a constant lambda, which adds lambda sigma to the drift of x.
    """

    name: ClassVar[str] = "hull-white"
    mean_reversion: Annotated[float, Range(0, 3, fraction=True)]
    volatility: Annotated[float, Range(0, 0.1, fraction=True)]

    @property
    def is_random(self) -> bool:
        return self.volatility > 0

    def _option_prices(self, options: SwapOptions) -> Floats:
        """Jamshidian's formula, in the factor standardised under the expiry's forward measure."""
        spread = self.volatility * np.sqrt(_decayed_time(2 * self.mean_reversion, options.expiry))
        loadings = _decayed_time(self.mean_reversion, options.tenors) * spread[:, None]
        amounts = options.values / options.opening[:, None] * np.exp(-(loadings**2) / 2)
        level, sign = exercise_level(amounts, loadings), options.sign
        at_dates = special.ndtr(-sign[:, None] * (level[:, None] + loadings))
        return options.from_exercise_odds(special.ndtr(-sign * level), at_dates)

    def simulate(self, draws: Draws, longest_tenor: int, risk_price: float) -> RatePaths:
        if not self.is_random:
            return self._forward_paths(draws, longest_tenor)
        horizon, speed = draws.horizon, self.mean_reversion
        loading = _decayed_time(speed, np.arange(longest_tenor + 2.0))
        unit_variance = _integral_variance(speed, horizon + longest_tenor)

        # A year's shocks to x and to its integral, per unit of volatility, from two normals.
        spread = math.sqrt(_decayed_time(2 * speed, np.array(1.0)))
        shared = loading[1] ** 2 / 2 / spread
        own = math.sqrt(unit_variance[1] - shared**2)
        # The year's Brownian increment is the first shock plus a times the second.
        brownian = np.array([spread + speed * shared, speed * own])
        normals = draws.normals("rates", 2) + risk_price * brownian
        increments = (normals * brownian).sum(axis=-1)

        factor = np.zeros((draws.count, horizon + 1))
        shocks = self.volatility * spread * normals[..., 0]
        for year in range(horizon):
            factor[:, year + 1] = math.exp(-speed) * factor[:, year] + shocks[:, year]
        noise = self.volatility * (shared * normals[..., 0] + own * normals[..., 1])
        integral = accumulate(loading[1] * factor[:, :-1] + noise)

        variance = self.volatility**2 * unit_variance
        at_date, at_tenor = variance[: horizon + 1], variance[: longest_tenor + 1]
        convexity = (at_tenor + at_date[:, None] - by_date_and_tenor(variance, horizon)) / 2
        prices = np.exp(convexity - factor[..., None] * loading[:-1])
        prices *= forward_prices(self.curve, horizon, longest_tenor)
        return RatePaths(
            discount=self.curve.discount(np.arange(horizon + 1)) * np.exp(-at_date / 2 - integral),
            zero_coupon=prices,
            log_density=lambda price: accumulate(price * (price / 2 - increments)),
            innovation=Innovation.normal(normals[..., 0], risk_price * brownian[0]),
        )


def _decayed_time(speed: float, times: Floats) -> Floats:
    """B(t) = (1 - exp(-a t)) / a."""
    return -np.expm1(-speed * times) / speed if speed > 1e-100 else times


def _integral_variance(speed: float, years: int) -> Floats:
    """The integral of B^2 to 0, 1, ..., `years`; the closed form cancels badly at small a."""
    times = np.arange(years)[:, None] + (_NODES + 1) / 2
    by_year = (_decayed_time(speed, times) ** 2 * _WEIGHTS).sum(axis=1) / 2
    return np.append(0.0, np.cumsum(by_year))
