"""What the Gaussian models share: a short rate that is a sum of Ornstein-Uhlenbeck factors."""

from __future__ import annotations

from abc import abstractmethod
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from assumptions.support.arrays import Floats
from assumptions.support.special import exprel
from esg.pricing.gaussian import one_factor_prices
from esg.pricing.options import SwapOptions
from esg.rates.by_year import each_year
from esg.rates.model import Innovation, RateModel, RatePaths
from esg.sampling.draws import Draws, accumulate
from esg.scenarios.paths import by_date_and_tenor, forward_prices

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(24)
_IN_YEAR, _ROOT_WEIGHTS = (_NODES + 1) / 2, np.sqrt(_WEIGHTS / 2)
PRICED_TENOR = 10.0


def decayed_time(speed: Floats | float, times: Floats | float) -> Floats:
    """B(t) = (1 - exp(-a t)) / a."""
    return np.asarray(times * exprel(-speed * times))


class GaussianModel(RateModel):
    """r = phi(t) + the sum of factors dx = -a x dt + (row of `exposures`) . dW.

    Each year draws the factors and the integral of r from their joint normal law, so there is no
    time-step error. Under P the Brownian motion that drives the ten-year yield gains a constant
    drift lambda, so that -lambda is the Sharpe ratio of the ten-year bond.
    """

    @property
    @abstractmethod
    def speeds(self) -> Floats: ...

    @property
    @abstractmethod
    def exposures(self) -> Floats:
        """Each factor's volatility on each independent Brownian motion."""

    @property
    def term_shares(self) -> tuple[float, ...] | None:
        """What multiplies `exposures` in years 1, 2, ...; the last goes on. None if constant."""
        return None

    @property
    def is_random(self) -> bool:
        return bool(self.exposures.any())

    def simulate(self, draws: Draws, longest_tenor: int, risk_price: float) -> RatePaths:
        if not self.is_random:
            return self._forward_paths(draws, longest_tenor)
        law = _yearly_law(self, draws.horizon, longest_tenor)
        normals = draws.normals("rates", len(law.priced))
        if risk_price:
            normals = normals + risk_price * law.priced
        # Volatility is level within a year, so a year's shocks are those of a constant one, scaled.
        shares = each_year(self.term_shares or 1.0, draws.horizon)
        scaled = normals * shares[:, None] if self.term_shares else normals
        discount, prices = _paths(law, scaled)

        def log_density(price: float) -> Floats:
            squared = law.priced @ law.priced
            return accumulate(price * (price * squared / 2 - (normals * law.priced).sum(axis=-1)))

        return RatePaths(
            discount=discount,
            zero_coupon=prices,
            log_density=log_density,
            innovation=Innovation.normal(normals[..., 0], risk_price * law.priced[0]),
        )


class OneFactorGaussian(GaussianModel):
    """With one factor, Jamshidian's formula is exact."""

    def _option_prices(self, options: SwapOptions) -> Floats:
        speed, volatility = self.speeds[0], self.exposures[0, 0]
        spread = volatility * np.sqrt(self._unit_variance(options.expiry))
        return one_factor_prices(options, decayed_time(speed, options.tenors) * spread[:, None])

    def _unit_variance(self, expiries: Floats) -> Floats:
        """The integral of share(s)^2 exp(-2 a (T - s)) from 0 to each expiry T."""
        speed = 2 * self.speeds[0]
        if not self.term_shares:
            return decayed_time(speed, expiries)
        # Each change of variance acts from its year until the expiry.
        changes = np.diff(np.square(self.term_shares), prepend=0.0)
        left = np.maximum(expiries[:, None] - np.arange(len(changes)), 0)
        return np.maximum((decayed_time(speed, left) * changes).sum(axis=1), 0)


class _YearlyLaw(NamedTuple):
    mixing: Floats  # from a year's normals to the shock of each factor, then of the integral of r
    step: Floats  # from the factors and that integral to their means a year later
    priced: Floats  # the normals' covariance with the Brownian motion whose risk has a price
    loadings: Floats  # B by factor and tenor
    log_discount: Floats  # these two are the logarithms where every factor stays at 0
    log_prices: Floats


def _paths(law: _YearlyLaw, normals: Floats) -> tuple[Floats, Floats]:
    """Discount factors and bond prices. `state` has the factors, then their sum's integral."""
    from esg.rates.exponential import exp_in_place
    from esg.rates.gaussian.paths import carry_forward, log_bond_prices

    count, horizon, _ = normals.shape
    state = np.zeros((horizon + 1, len(law.step), count))
    np.einsum("rc,syc->yrs", law.mixing, normals, out=state[1:])
    carry_forward(law.step, state)
    prices = np.empty((count, *law.log_prices.shape))
    log_bond_prices(state, law.loadings, law.log_prices, prices)
    return exp_in_place(law.log_discount - state[:, -1].T), exp_in_place(prices)


@lru_cache(maxsize=16)
def _yearly_law(model: GaussianModel, horizon: int, longest_tenor: int) -> _YearlyLaw:
    """Variances are integrated numerically, as their closed forms cancel badly at small a."""
    speeds, exposures = model.speeds, model.exposures
    times = np.arange(horizon + longest_tenor)[:, None, None] + _IN_YEAR[:, None]
    of_integral = decayed_time(speeds, times) @ exposures * _ROOT_WEIGHTS[:, None]
    variance = np.append(0.0, np.cumsum((of_integral**2).sum(axis=(1, 2))))
    at_date, at_tenor = variance[: horizon + 1], variance[: longest_tenor + 1]
    convexity = (at_tenor + at_date[:, None] - by_date_and_tenor(variance, horizon)) / 2
    if model.term_shares:
        at_date, convexity = _by_term(variance, each_year(model.term_shares, horizon))

    # Each shock is a vector of weights on the year's Brownian increments. QR finds normals that
    # span them even where they are collinear; the first normal is the short rate's own shock.
    faded = np.exp(-speeds[:, None] * _IN_YEAR) * _ROOT_WEIGHTS
    of_factors = (faded[:, :, None] * exposures[:, None]).reshape(len(speeds), -1)
    shocks = np.vstack([of_factors, of_integral[0].ravel()])
    basis, triangle = np.linalg.qr(np.vstack([of_factors.sum(axis=0), shocks[1:]]).T)
    basis = basis * np.where(np.diag(triangle) < 0, -1, 1)
    direction = decayed_time(speeds, PRICED_TENOR) @ exposures
    direction = direction / (np.linalg.norm(direction) or 1)
    step = np.diag(np.append(np.exp(-speeds), 1.0))
    step[-1, :-1] = decayed_time(speeds, 1.0)
    return _YearlyLaw(
        mixing=shocks @ basis,
        step=step,
        priced=np.outer(_ROOT_WEIGHTS, direction).ravel() @ basis,
        loadings=decayed_time(speeds[:, None], np.arange(longest_tenor + 1.0)),
        log_discount=np.log(model.curve.discount(np.arange(horizon + 1))) - at_date / 2,
        log_prices=np.log(forward_prices(model.curve, horizon, longest_tenor)) + convexity,
    )


def _by_term(variance: Floats, shares: Floats) -> tuple[Floats, Floats]:
    """The variance of the integral of r to each date t, and the convexity of ln P(t, t + m).

    `variance[n]` is that of the integral over n years at a share of 1, so year j adds
    share(j)^2 (variance[T - j] - variance[T - j - 1]) to that of the integral to T. The convexity
    is half of what the years before t add for T = t, less what they add for T = t + m.
    """
    horizon, steps = len(shares), np.diff(variance)
    added = np.zeros((horizon + 1, len(variance) - horizon))
    ahead = np.lib.stride_tricks.sliding_window_view(steps, added.shape[1])
    for year, share in enumerate(shares):
        added[year + 1 :] += share**2 * ahead[: horizon - year]
    return added[:, 0], (added[:, :1] - added) / 2
