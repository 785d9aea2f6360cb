"""The shifted LIBOR market model (DD LMM), with two factors and a humped volatility."""

from __future__ import annotations

import math
from typing import Annotated, ClassVar

import numpy as np

from assumptions.support.arrays import Floats
from assumptions.support.errors import InputError
from assumptions.support.notices import Notice
from assumptions.support.ranges import CORRELATION, Range
from esg.curves.curve import Curve
from esg.pricing.market_model import SwapRates, period_growth
from esg.pricing.options import SwapOptions
from esg.pricing.volatility import shift_above
from esg.rates.model import Innovation, RateModel, RatePaths
from esg.rates.search import Search
from esg.sampling.draws import Draws, accumulate

Volatility = Annotated[float, Range(0, 2, fraction=True)]
# Forwards turn from the first factor towards the second over about this many years to fixing.
_TURNING_TIME = 10.0
_LONGEST_CURVE = 150
# Only a smile tells the shift. Without one, this leaves rates a mild skew and no runaway paths.
_USUAL_SHIFT = 0.2


class LiborMarketModel(RateModel):
    """Shifted lognormal one-year forward rates F, with two factors, under the spot measure.

    d(F + shift) / (F + shift) = drift dt + g(s) (cos w(s) dW1 + sin w(s) dW2), where s is the time
    to F's fixing, taken at the middle of each year:

        g(s) = long + (short - long + hump s) exp(-decay s)
        w(s) = arccos(long_correlation) (1 - exp(-s / 10))

    Steps are yearly, and swaptions have an approximate formula. Under P the first factor has a
    constant price of risk lambda.

    Args:
        curve: The curve that the scenarios open on.
        short_volatility, long_volatility: g at the fixing, and long before it.
        hump, decay: The shape of g between the two.
        long_correlation: Between a forward about to fix and a very distant one.
        shift: Forwards stay above minus this.
        freeze_level: A forward above it loses its volatility, which keeps prices free of arbitrage.

    Example:
        The mean deflator at ten years gives back the curve's price, 1.02 ** -10.

        >>> import esg
        >>> rates = esg.LiborMarketModel(
        ...     curve=esg.FlatCurve(0.02), short_volatility=0.12, long_volatility=0.08,
        ...     hump=0.02, decay=0.2, long_correlation=0.6, shift=0.03
        ... )
        >>> source = esg.Simulation(esg.Economy(rates), 128, sampling="antithetic")
        >>> round(float(source.block(0, 10, 1).deflator[:, 10].mean()), 2)
        0.82
    """

    name: ClassVar[str] = "lmm"
    price_tolerance = 0.04
    volatility_names = ("short_volatility", "long_volatility", "hump")
    short_volatility: Volatility
    long_volatility: Volatility
    hump: Volatility
    decay: Annotated[float, Range(0, 5, fraction=True)]
    long_correlation: Annotated[float, CORRELATION]
    shift: Annotated[float, Range(0, 0.5, fraction=True)]
    freeze_level: Annotated[float, Range(0.2, 10, fraction=True)] = 1.0

    @classmethod
    def searches(cls, curve: Curve) -> dict[str, Search]:
        monthly = curve.discount(np.arange(12 * min(curve.last_maturity, _LONGEST_CURVE)) / 12)
        lowest = 12 * float((monthly[:-1] / monthly[1:]).min(initial=1) - 1)
        least = shift_above(lowest)
        shifts, usual = (least + 0.03, least + 0.1, least + 0.01), max(_USUAL_SHIFT, least + 0.1)
        return {
            "short_volatility": Search(0, 1, (0.1, 0.05, 0.2), offset=0.001),
            "long_volatility": Search(0, 1, (0.08, 0.03, 0.1), offset=0.001),
            "hump": Search(0, 1, (0.03, 0.01, 0.1), offset=0.001),
            "decay": Search(0.01, 3, (0.2, 0.1, 0.8), offset=0),
            "long_correlation": Search(0, 1, (0.5, 0.8, 0.3), needs="swaptions"),
            "shift": Search(least, 0.5, shifts, offset=0, needs="smile", usual=usual),
        }

    @property
    def is_random(self) -> bool:
        return any(getattr(self, name) for name in self.volatility_names)

    def collapse(self) -> Notice | None:
        if self.long_correlation > 0.999:
            return Notice("rates.collapse.correlated_forwards")
        return None

    def warnings(self, horizon: int, risk_price: float) -> list[Notice]:
        """Warn if rates run away on 1% or more of a fixed block of paths."""
        share = self._share_above(self.freeze_level, horizon, risk_price)
        if share < 0.01:
            return []
        return [
            Notice(
                "rates.explode_and_freeze", share=share, level=self.freeze_level, horizon=horizon
            )
        ]

    def loadings(self, to_fixing: Floats) -> Floats:
        """The volatility on each factor, along a new first axis."""
        bump = self.short_volatility - self.long_volatility + self.hump * to_fixing
        size = self.long_volatility + bump * np.exp(-self.decay * to_fixing)
        angle = -math.acos(self.long_correlation) * np.expm1(-to_fixing / _TURNING_TIME)
        return size * np.stack([np.cos(angle), np.sin(angle)])

    def _option_prices(self, options: SwapOptions) -> Floats:
        paid = options.accruals > 0
        self._require_positive((period_growth(options) - 1)[paid] / options.accruals[paid])
        return self._swap_rate_prices(SwapRates(options, self.shift, self.loadings))

    def _swap_rate_prices(self, rates: SwapRates) -> Floats:
        return rates.black_prices(rates.variance)

    def _increments(self, draws: Draws, normals: Floats) -> tuple[Floats, Floats]:
        """Each year's move of the two factors, and the variance that goes with it."""
        return normals, np.ones(normals.shape[:2])

    def simulate(self, draws: Draws, longest_tenor: int, risk_price: float) -> RatePaths:
        if not self.is_random:
            return self._forward_paths(draws, longest_tenor)
        from esg.rates.market_model.lmm_paths import forward_paths

        reach = max(min(draws.horizon + longest_tenor, self.curve.last_maturity), draws.horizon)
        opening = self.curve.discount(np.arange(int(reach) + 1))
        forwards = opening[:-1] / opening[1:] - 1
        self._require_positive(forwards)
        normals = draws.normals("rates", 2) + np.array([risk_price, 0.0])
        discount, prices = forward_paths(
            *self._increments(draws, np.ascontiguousarray(normals)),
            forwards + self.shift,
            self.loadings(np.arange(len(forwards)) + 0.5),
            self.shift,
            self.freeze_level,
            longest_tenor,
        )
        first = normals[..., 0]
        return RatePaths(
            discount=discount,
            zero_coupon=prices,
            log_density=lambda price: accumulate(price * (price / 2 - first)),
            innovation=Innovation.normal(first, risk_price),
        )

    def _require_positive(self, forwards: Floats) -> None:
        lowest = float(forwards.min(initial=1))
        if lowest + self.shift <= 0:
            figures = {"shift": self.shift, "lowest": lowest, "least": f"{shift_above(lowest):g}"}
            raise InputError.of("rates.shift", "rates.shift_too_small", **figures)
