"""Prices of calls on an index with stochastic rates, whichever their model."""

from __future__ import annotations

import numpy as np

from assumptions.support.arrays import Floats
from esg.calibration.quotes.call_quotes import Calls
from esg.indices.model import IndexModel
from esg.pricing.volatility import black
from esg.rates.model import RateModel
from esg.sampling.draws import Draws, accumulate

_PATHS = 8192


class _MatchedDraws(Draws):
    """Normals whose first three moments are exact, across years too."""

    def normals(self, factor: str, per_year: int = 1) -> Floats:
        half = self.plain_half(factor, per_year).reshape(self.count // 2, -1)
        half = np.linalg.solve(np.linalg.cholesky(half.T @ half / len(half)), half.T).T
        return np.concatenate([half, -half]).reshape(self.count, self.horizon, per_year)

    def plain_half(self, factor: str, per_year: int) -> Floats:
        generator = np.random.default_rng([self.seed, *factor.encode()])
        return generator.standard_normal((self.count // 2, self.horizon, per_year))


class _RepeatedDraws(_MatchedDraws):
    """The same normals for a path of rates and for its mirror, whose noise then cancels."""

    def normals(self, factor: str, per_year: int = 1) -> Floats:
        return np.tile(self.plain_half(factor, per_year), (2, 1, 1))


class CallPricer:
    """Prices calls with stochastic rates, by averaging Black's formula over a fixed set of paths.

    That works because an index is lognormal, given the paths of rates and variance and the count
    of jumps. The study's seed plays no part.
    """

    def __init__(self, rates: RateModel, correlation: float, calls: Calls) -> None:
        self._calls, self._years = calls, np.rint(calls.expiries).astype(int)
        self._shape = (0, 0, _PATHS if rates.is_random else 2, int(self._years.max()))
        paths = rates.simulate(_MatchedDraws(*self._shape), 0, 0.0)
        discount = paths.discount[:, self._years]
        self._strikes = discount / discount.mean(axis=0) * calls.strikes
        self._innovation, self._correlation = paths.innovation, correlation

    def lognormal(self, volatility: Floats) -> Floats:
        """The prices of a Black-Scholes index with these yearly volatilities."""
        return self._with_rates(volatility, np.zeros((1, len(volatility))), volatility**2)

    def rate_effect(self, model: IndexModel) -> Floats:
        """What stochastic rates add to `model.call_prices`: a difference on common paths."""
        if not self._innovation:
            return np.zeros(len(self._years))
        draws = _RepeatedDraws(*self._shape)
        volatility, explained = model.diffusion(draws, "index", None)
        jump_mean, jump_variance = model.jump_law(draws, "index") or (0.0, 0.0)
        growth = np.zeros((draws.count, draws.horizon)) + explained + jump_mean + jump_variance / 2
        variance = volatility**2 * (1 - model.leverage**2) + jump_variance
        without = self._mean_price(growth, variance, self._calls.strikes)
        return self._with_rates(volatility, growth, variance) - without

    def _with_rates(self, volatility: Floats, growth: Floats, variance: Floats) -> Floats:
        if innovation := self._innovation:
            exposure = volatility * self._correlation
            shared = exposure * innovation.values - innovation.risk_neutral_cumulant(exposure)
            growth, variance = growth + shared, np.maximum(variance - exposure**2, 0)
        return self._mean_price(growth, variance, self._strikes)

    def _mean_price(self, growth: Floats, variance: Floats, strikes: Floats) -> Floats:
        forwards = np.exp(accumulate(growth)[:, self._years])
        deviation = np.sqrt(np.cumsum(variance, axis=-1)[..., self._years - 1])
        return black(forwards / forwards.mean(axis=0), strikes, deviation, 1).mean(axis=0)
