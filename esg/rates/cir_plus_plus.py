"""The CIR++ model: a square-root factor shifted to fit the curve."""

from __future__ import annotations

from collections.abc import Callable
from typing import Annotated, ClassVar

import numpy as np

from assumptions.arrays import Floats
from assumptions.ranges import Range
from esg.draws import Draws, accumulate
from esg.rates.model import Innovation, RateModel, RatePaths
from esg.rates.square_root import SquareRoot
from esg.scenarios import by_date_and_tenor, forward_prices


class CirPlusPlus(RateModel):
    """r = x + phi(t), dx = k (theta - x) dt + sigma sqrt(x) dW, with phi fitted to the curve.

    Yearly transitions and discount factors are exact, with or without Feller's condition.
    Under P the price of risk is lambda sqrt(x) / sigma, which makes the speed k - lambda.
    """

    name: ClassVar[str] = "cir++"
    mean_reversion: Annotated[float, Range(0, 3, fraction=True, above_low=True)]
    long_run_level: Annotated[float, Range(0, 1, fraction=True, above_low=True)]
    volatility: Annotated[float, Range(0, 1, fraction=True)]
    initial_value: Annotated[float, Range(0, 0.5, fraction=True)]

    @property
    def is_random(self) -> bool:
        return self.volatility > 0

    @property
    def factor(self) -> SquareRoot:
        inflow = self.mean_reversion * self.long_run_level
        return SquareRoot(self.mean_reversion, inflow, self.volatility)

    def simulate(self, draws: Draws, longest_tenor: int, risk_price: float) -> RatePaths:
        if not self.is_random:
            return self._forward_paths(draws, longest_tenor)
        horizon, factor = draws.horizon, self.factor
        drawn_law = factor.with_risk_price(risk_price)
        path = drawn_law.simulate(self.initial_value, 1.0, draws.normals("rates", 2))

        log_level, loading = factor.bond_terms(np.arange(horizon + longest_tenor + 1.0))
        opening = log_level - loading * self.initial_value
        at_date, tenors = opening[: horizon + 1], slice(longest_tenor + 1)
        shift = at_date[:, None] - by_date_and_tenor(opening, horizon)
        prices = np.exp(shift + log_level[tenors] - path[..., None] * loading[tenors])
        prices *= forward_prices(self.curve, horizon, longest_tenor)
        unfitted = accumulate(factor.log_discounts(path)) - at_date
        return RatePaths(
            discount=self.curve.discount(np.arange(horizon + 1)) * np.exp(unfitted),
            zero_coupon=prices,
            log_density=lambda price: accumulate(factor.log_densities(path, price)),
            innovation=_innovation(path, factor, drawn_law),
        )


def _innovation(path: Floats, factor: SquareRoot, drawn_law: SquareRoot) -> Innovation:
    start = path[:, :-1]
    mean, spread = factor.mean(start, 1.0), np.sqrt(factor.variance(start, 1.0))

    def cumulant_under(law: SquareRoot) -> Callable[[Floats], Floats]:
        return lambda u: law.cumulant(u / spread, start, 1.0) - u * mean / spread

    values = (path[:, 1:] - mean) / spread
    return Innovation(values, cumulant_under(factor), cumulant_under(drawn_law))
