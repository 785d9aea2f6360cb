"""Target capital and the best allocation under a limit on ruin within a year (course, 5.1, 5.2)."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from scipy import special

from assumptions.support.errors import InputError
from assumptions.support.ranges import CORRELATION, INTEREST_RATE, POSITIVE, SHARE, Range
from euroalm.closed_forms.checks import DRIFT, RUIN_LIMIT, VOLATILITY, require

_REACH = 8.0  # standard deviations
_ROOT_2, _ROOT_2_PI = math.sqrt(2), math.sqrt(2 * math.pi)


@dataclass(frozen=True)
class Vasicek:
    """A random rate for the cash of `TwoAssets`: dr = k (b - r) dt + sigma dW under P.

    Attributes:
        mean_reversion: k, a year.
        long_run_level: b.
        volatility: sigma.
        initial_value: r today.
        correlation: That of W with the risky asset's Brownian motion.

    Example:
        >>> from euroalm.closed_forms import TwoAssets, Vasicek
        >>> round(TwoAssets(0.08, 0.2, Vasicek(0.5, 0.03, 0.01, 0.03)).mean(weight=0), 3)
        1.03
    """

    mean_reversion: float
    long_run_level: float
    volatility: float
    initial_value: float
    correlation: float = 0.0

    def __post_init__(self) -> None:
        require(Range(0.001), mean_reversion=self.mean_reversion)
        require(INTEREST_RATE, long_run_level=self.long_run_level, initial_value=self.initial_value)
        require(VOLATILITY, volatility=self.volatility)
        require(CORRELATION, correlation=self.correlation)

    def year_of_interest(self) -> tuple[float, float, float]:
        """Give the law of the integral of r over the first year, which is normal.

        Returns:
            Its mean, its variance, and its covariance with the asset's Brownian motion at a year.

        Example:
            >>> from euroalm.closed_forms import Vasicek
            >>> Vasicek(0.5, 0.03, volatility=0, initial_value=0.03).year_of_interest()
            (0.03, 0.0, 0.0)
        """
        speed, level = self.mean_reversion, self.long_run_level
        once, twice = special.exprel([-speed, -2 * speed]).tolist()
        variance = (self.volatility / speed) ** 2 * (1 - 2 * once + twice)
        covariance = self.correlation * self.volatility * (1 - once) / speed
        return level + (self.initial_value - level) * once, variance, covariance


@dataclass(frozen=True)
class TwoAssets:
    """A Black-Scholes asset and cash, bought today and held for a year under P.

    Attributes:
        drift: The risky asset's expected return.
        volatility: Its volatility.
        rate: What cash earns: a fixed rate, or a `Vasicek` one.

    Example:
        >>> from euroalm.closed_forms import TwoAssets
        >>> market = TwoAssets(drift=0.08, volatility=0.2, rate=0.03)
        >>> round(market.mean(weight=1), 4)  # exp(0.08)
        1.0833
    """

    drift: float
    volatility: float
    rate: float | Vasicek = 0.0

    def __post_init__(self) -> None:
        require(DRIFT, drift=self.drift)
        require(VOLATILITY, volatility=self.volatility)
        if not isinstance(self.rate, Vasicek):
            require(INTEREST_RATE, rate=self.rate)

    @property
    def _interest(self) -> tuple[float, float, float]:
        return self.rate.year_of_interest() if isinstance(self.rate, Vasicek) else (self.rate, 0, 0)

    def mean(self, weight: float) -> float:
        """Give the mean of what 1 becomes in a year.

        Args:
            weight: The share in the risky asset, from 0 to 1.

        Returns:
            The mean wealth.

        Example:
            >>> from euroalm.closed_forms import TwoAssets
            >>> market = TwoAssets(drift=0.08, volatility=0.2, rate=0.03)
            >>> round(market.mean(0.5), 4)  # (exp(0.08) + exp(0.03)) / 2
            1.0569
        """
        mean, variance, _ = self._interest
        return weight * math.exp(self.drift) + (1 - weight) * math.exp(mean + variance / 2)

    def lognormal_quantile(self, weight: float, level: float) -> float:
        """Approximate `quantile` as the course does, by a lognormal with the same two moments.

        Args:
            weight: The share in the risky asset, from 0 to 1.
            level: The probability of ending below the quantile.

        Returns:
            The wealth. It is exact for a weight of 0 or 1.

        Example:
            >>> from euroalm.closed_forms import TwoAssets
            >>> market = TwoAssets(drift=0.08, volatility=0.2, rate=0.03)
            >>> round(market.lognormal_quantile(1, level=0.5), 4)  # exp(0.08 - 0.2^2 / 2)
            1.0618
        """
        _, variance, covariance = self._interest
        means = np.array([weight * self.mean(1), (1 - weight) * self.mean(0)])
        crossed = self.volatility * covariance
        excess = means @ np.expm1([[self.volatility**2, crossed], [crossed, variance]]) @ means
        spread = math.log1p(excess / means.sum() ** 2)
        return float(means.sum() * math.exp(math.sqrt(spread) * special.ndtri(level) - spread / 2))

    def quantile(self, weight: float, level: float) -> float:
        """Give a quantile of what 1 becomes in a year. A random rate takes a numerical integral.

        Args:
            weight: The share in the risky asset, from 0 to 1.
            level: The probability of ending below the quantile.

        Returns:
            The wealth.

        Example:
            >>> from euroalm.closed_forms import TwoAssets
            >>> market = TwoAssets(drift=0.08, volatility=0.2, rate=0.03)
            >>> round(market.quantile(0.5, level=0.5), 4)  # (exp(0.06) + exp(0.03)) / 2
            1.0461
        """
        require(SHARE, weight=weight)
        require(Range(1e-9, 1 - 1e-9, fraction=True), level=level)
        mean, variance, covariance = self._interest
        if weight in (0, 1):
            return self.lognormal_quantile(weight, level)
        if not variance:
            return weight * self._asset(special.ndtri(level)) + (1 - weight) * math.exp(mean)
        terms = self.drift, self.volatility, mean, variance, covariance, weight, level
        highest = self.mean(weight) / (1 - level)  # Markov's bound
        return _quantile_by_integral(*map(float, terms), float(highest))

    def _asset(self, shock: float) -> float:
        return math.exp(self.drift - self.volatility**2 / 2 + self.volatility * shock)


@lru_cache(maxsize=1024)  # searches for several coverages try the same weights
def _quantile_by_integral(
    drift: float,
    volatility: float,
    mean: float,
    variance: float,
    covariance: float,
    weight: float,
    level: float,
    highest: float,
) -> float:
    """`mean`, `variance` and `covariance` are those of `Vasicek.year_of_interest`."""
    from scipy.integrate import quad
    from scipy.optimize import brentq

    spread, trend = math.sqrt(variance - covariance**2), drift - volatility**2 / 2

    def density_short_of(shock: float, wealth: float) -> float:
        cash = (wealth - weight * math.exp(trend + volatility * shock)) / (1 - weight)
        if cash <= 0:
            return 0.0
        reach = (math.log(cash) - mean - covariance * shock) / spread
        return math.erfc(-reach / _ROOT_2) / 2 * math.exp(-shock * shock / 2) / _ROOT_2_PI

    def miss(wealth: float) -> float:
        below = quad(density_short_of, -_REACH, _REACH, (wealth,), epsabs=1e-12, limit=200)
        return below[0] - level

    return brentq(miss, 0, highest, xtol=1e-10)


def target_assets(market: TwoAssets, liability: float, limit: float, weight: float = 1.0) -> float:
    """Give what must be invested today to pay a liability in a year, with a limit on ruin.

    Args:
        market: The risky asset and the cash.
        liability: What is due in a year.
        limit: The accepted probability of ruin, such as 0.005.
        weight: The share in the risky asset, from 0 to 1.

    Returns:
        The liability over the quantile, at `limit`, of what 1 becomes.

    Example:
        >>> from euroalm.closed_forms import TwoAssets, target_assets
        >>> round(target_assets(TwoAssets(0.08, 0.2), 100, 0.005), 1)  # 100 exp(0.2 x 2.576 - 0.06)
        157.6
    """
    require(POSITIVE, liability=liability)
    require(RUIN_LIMIT, limit=limit)
    return liability / market.quantile(weight, limit)


def best_allocation(market: TwoAssets, coverage: float, limit: float) -> float:
    """Find the allocation with the highest mean among those that keep ruin to a limit.

    Args:
        market: The risky asset and the cash.
        coverage: Today's assets over the liability due in a year, not discounted.
        limit: The accepted probability of ruin, such as 0.005.

    Returns:
        The risky weight, from 0 to 1. `InputError` is raised if none keeps to the limit.

    Example:
        >>> from euroalm.closed_forms import TwoAssets, best_allocation
        >>> round(best_allocation(TwoAssets(0.08, 0.2), coverage=1.25, limit=0.005), 3)
        0.547
    """
    from scipy.optimize import brentq, minimize_scalar

    require(POSITIVE, coverage=coverage)
    require(RUIN_LIMIT, limit=limit)

    def shortfall(weight: float) -> float:
        return 1 - coverage * market.quantile(weight, limit)

    richest = float(market.mean(1) > market.mean(0))
    if shortfall(richest) <= 0:
        return richest
    # A little of the risky asset can hedge a random rate, so the safest weight need not be 0.
    inner = minimize_scalar(
        lambda weight: -market.quantile(weight, limit), bounds=(0, 1), method="bounded"
    ).x
    safest = min(1 - richest, float(inner), key=shortfall)
    if shortfall(safest) > 0:
        least = coverage / (1 - shortfall(safest))
        raise InputError.of("coverage", "closed_forms.no_allocation", limit=limit, least=least)
    return brentq(shortfall, safest, richest, xtol=1e-10)
