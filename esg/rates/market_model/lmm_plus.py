"""The shifted LIBOR market model with stochastic variance (SV DD LMM, or LMM+)."""

from __future__ import annotations

import math
from typing import Annotated, ClassVar

import numpy as np

from assumptions.support.arrays import Floats
from assumptions.support.notices import Notice
from assumptions.support.ranges import CORRELATION, Range
from esg.curves.curve import Curve
from esg.pricing.market_model import SwapRates
from esg.rates.gaussian.factors import decayed_time
from esg.rates.market_model.lmm import LiborMarketModel
from esg.rates.search import Search
from esg.sampling.draws import Draws

Variance = Annotated[float, Range(0, 10, above_low=True)]
_VARIANCE_STEPS = 4


class LiborMarketModelPlus(LiborMarketModel):
    """`LiborMarketModel` with every volatility times sqrt(V), which gives rates a smile.

    dV = k (theta - V) dt + e sqrt(V) dW, in quarterly steps. V multiplies volatilities that are
    fitted, so its level and its start are 1 unless given. Under P only the first factor's risk has
    a price. It takes the arguments of `LiborMarketModel`, and those below.

    Args:
        curve: The curve that the scenarios open on.
        variance_reversion: k, the speed of reversion, a year.
        variance_volatility: e, which bends the smile upwards. At 0 the paths are those of `lmm`.
        variance_correlation: Of W with the first factor. It tilts the smile, as the shift does.
        long_run_variance, initial_variance: theta, and V today.

    Example:
        The mean deflator at ten years gives back the curve's price, 1.02 ** -10.

        >>> import esg
        >>> rates = esg.LiborMarketModelPlus(
        ...     curve=esg.FlatCurve(0.02), short_volatility=0.12, long_volatility=0.08,
        ...     hump=0.02, decay=0.2, long_correlation=0.6, shift=0.03,
        ...     variance_reversion=0.5, variance_volatility=0.4, variance_correlation=0.2
        ... )
        >>> source = esg.Simulation(esg.Economy(rates), 128, sampling="antithetic")
        >>> round(float(source.block(0, 10, 1).deflator[:, 10].mean()), 2)
        0.82
    """

    name: ClassVar[str] = "lmm+"
    price_tolerance = 0.06
    feller_names = (("variance_reversion", "long_run_variance", "variance_volatility"),)
    special_case = LiborMarketModel
    variance_reversion: Annotated[float, Range(0, 5, above_low=True)]
    variance_volatility: Annotated[float, Range(0, 2, fraction=True)]
    variance_correlation: Annotated[float, CORRELATION]
    long_run_variance: Variance = 1.0
    initial_variance: Variance = 1.0

    @classmethod
    def searches(cls, curve: Curve) -> dict[str, Search]:
        forwards = super().searches(curve)
        return {
            **{name: each._replace(starts=each.starts[:1]) for name, each in forwards.items()},
            "variance_reversion": Search(0.05, 3, (0.3,), offset=0, needs="smile"),
            "variance_volatility": Search(0, 1.5, (0.5,), needs="smile"),
            "variance_correlation": Search(-0.9, 0.9, (0.0,), needs="smile"),
        }

    @classmethod
    def matching(cls, special_case: LiborMarketModel) -> dict[str, float]:
        """Parameters close to the fitted `lmm`'s.

        The variance keeps a little volatility: at 0 prices are flat in it, and a search stalls.
        """
        still = {"variance_reversion": 0.3, "variance_volatility": 0.1, "variance_correlation": 0}
        return {**special_case.parameters, **still}

    def warnings(self, horizon: int, risk_price: float) -> list[Notice]:
        """Also warn where the swaption formula is unreliable.

        Under a long annuity's measure V reverts at another speed, which the formula takes as fixed.
        """
        found, years = super().warnings(horizon, risk_price), min(self.curve.last_maturity, 30)
        bond = self._bond_volatilities(np.array([years]), np.arange(math.ceil(years)))[0, -1]
        leverage = abs(self.variance_correlation) * self.variance_volatility
        if leverage * bond > self.variance_reversion / 2:
            found.append(Notice("rates.slow_variance"))
        return found

    def _swap_rate_prices(self, rates: SwapRates) -> Floats:
        """Wu and Zhang's approximation: with today's weights, the swap rate follows Heston."""
        from esg.pricing.stochastic_variance import heston_corrections

        options, volatilities = rates.options, rates.volatilities()
        back = np.arange(rates.lengths.shape[1])
        opening = np.maximum(options.expiry[:, None] - back - rates.lengths, 0)
        speed, level = self.variance_reversion, self.long_run_variance
        excess = (self.initial_variance - level) * np.exp(-speed * opening)
        clock = level * rates.lengths + excess * decayed_time(speed, rates.lengths)
        squared = (volatilities**2).sum(axis=0)
        variance = np.maximum((squared * clock).sum(axis=1), 1e-200)
        leverage, skew = self.variance_correlation * self.variance_volatility, rates.skew[:, None]
        numeraire = rates.annuity_volatilities()[0] + self._bond_volatilities(options.expiry, back)
        corrections = heston_corrections(
            rates.strike,
            variance * rates.skew**2,
            rates.lengths,
            squared * skew**2,
            leverage * volatilities[0] * skew,
            speed + leverage * numeraire,
            speed * level,
            self.variance_volatility,
            self.initial_variance,
        )
        prices = rates.black_prices(variance) + options.annuity * corrections / np.abs(rates.skew)
        return np.maximum(prices, options.intrinsic)

    def _bond_volatilities(self, expiries: Floats, back: Floats) -> Floats:
        """How the bond that ends at each expiry falls with the first factor, by year back."""
        starts = np.maximum(expiries[:, None] - 1 - back, 0)
        ends = np.minimum(starts + 1, expiries[:, None])
        first, last = self.curve.discount(np.ravel([starts, ends])).reshape(2, *starts.shape)
        shares = 1 - (1 - self.shift) * last / first
        to_fixing = back - back[:, None] - 0.5
        return shares @ np.where(to_fixing > 0, self.loadings(np.abs(to_fixing))[0], 0)

    def _increments(self, draws: Draws, normals: Floats) -> tuple[Floats, Floats]:
        """The first factor's normal is shared out between the variance's steps and a remainder."""
        from esg.sampling.andersen import variance_paths

        step, speed = 1 / _VARIANCE_STEPS, self.variance_reversion
        # The ends of a step show only this much of the Brownian motion that drove the variance.
        seen = float(decayed_time(speed, step) / np.sqrt(step * decayed_time(2 * speed, step)))
        shared = self.variance_correlation * min(seen, 1)
        apart, root = math.sqrt(1 - shared**2), math.sqrt(step)
        first, drawn = normals[..., 0], draws.normals("rate variance", _VARIANCE_STEPS)
        total = drawn.sum(axis=-1) * root
        drawn = drawn + root * (shared * first + (apart - 1) * total)[..., None]
        variances, driven = variance_paths(
            np.ascontiguousarray(drawn),
            speed,
            self.long_run_variance,
            self.variance_volatility,
            self.initial_variance,
        )
        increments = normals * np.sqrt(variances)[..., None]
        remainder = np.sqrt(variances) * (apart * first - shared * total)
        increments[..., 0] = shared * driven + apart * remainder
        return increments, variances
