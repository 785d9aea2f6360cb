"""What CIR++ and CIR2++ share: a short rate that is a shifted sum of square-root factors."""

from __future__ import annotations

import math
from abc import abstractmethod
from collections.abc import Callable
from typing import Annotated

import numpy as np

from assumptions.support.arrays import Floats
from assumptions.support.notices import Notice
from assumptions.support.ranges import Range
from esg.pricing.options import SwapOptions
from esg.rates.model import Innovation, RateModel, RatePaths
from esg.rates.square_root.process import SquareRoot
from esg.sampling.draws import Draws, accumulate
from esg.scenarios.paths import by_date_and_tenor, forward_prices

Speed = Annotated[float, Range(0, 3, fraction=True, above_low=True)]
Level = Annotated[float, Range(0, 1, fraction=True, above_low=True)]
Volatility = Annotated[float, Range(0, 1, fraction=True)]
InitialValue = Annotated[float, Range(0, 0.5, fraction=True)]
Walk = tuple[SquareRoot, Floats]
_HIGH_SHARPE_RATIO = 0.4


class ShiftedCir(RateModel):
    """r = phi(t) + the sum of independent factors dx = k (theta - x) dt + sigma sqrt(x) dW.

    Yearly transitions and discount factors are exact, with or without Feller's condition.
    Under P each factor's price of risk is lambda sqrt(x) / sigma, so its speed is k - lambda.
    """

    @property
    @abstractmethod
    def factors(self) -> list[tuple[SquareRoot, float]]:
        """Each factor's law under Q, and its initial value."""

    @property
    def random_factors(self) -> list[tuple[SquareRoot, float]]:
        """The shift takes up any factor with no volatility."""
        return [(factor, start) for factor, start in self.factors if factor.is_random]

    @property
    def is_random(self) -> bool:
        return bool(self.random_factors)

    def warnings(self, horizon: int, risk_price: float) -> list[Notice]:
        found, factors = [], self.random_factors
        if any(factor.speed <= risk_price for factor, _ in factors):
            found.append(Notice("real_world.no_reversion"))
        sharpe = abs(risk_price) * math.sqrt(sum(x / law.volatility**2 for law, x in factors))
        if sharpe > _HIGH_SHARPE_RATIO:
            found.append(
                Notice(
                    "real_world.high_sharpe_ratio",
                    model=self.name,
                    price=risk_price,
                    ratio=sharpe,
                    moderate=0.1 * risk_price / sharpe,
                )
            )
        return found

    def _option_prices(self, options: SwapOptions) -> Floats:
        from esg.pricing.chi_square import chi_square_prices

        factors = self.random_factors
        laws = np.stack([factor.forward_law(start, options.expiry) for factor, start in factors])
        loadings = np.stack([factor.bond_terms(options.tenors)[1] for factor, _ in factors])
        return chi_square_prices(options, laws, loadings)

    def simulate(self, draws: Draws, longest_tenor: int, risk_price: float) -> RatePaths:
        if not self.is_random:
            return self._forward_paths(draws, longest_tenor)
        horizon, tenors = draws.horizon, slice(longest_tenor + 1)
        normals = draws.normals("rates", 2 * len(self.factors))
        walks: list[Walk] = []
        discount = self.curve.discount(np.arange(horizon + 1))
        prices = forward_prices(self.curve, horizon, longest_tenor)
        for number, (factor, start) in enumerate(self.factors):
            if not factor.is_random:
                continue
            own = normals[..., number :: len(self.factors)]
            path = factor.with_risk_price(risk_price).simulate(start, 1.0, own)
            walks.append((factor, path))
            log_level, loading = factor.bond_terms(np.arange(horizon + longest_tenor + 1.0))
            opening = log_level - loading * start
            at_date = opening[: horizon + 1]
            shift = at_date[:, None] - by_date_and_tenor(opening, horizon)
            prices = prices * np.exp(shift + log_level[tenors] - path[..., None] * loading[tenors])
            discount = discount * np.exp(accumulate(factor.log_discounts(path)) - at_date)

        def log_density(price: float) -> Floats:
            return accumulate(np.sum([law.log_densities(x, price) for law, x in walks], axis=0))

        return RatePaths(discount, prices, log_density, self._innovation(walks, risk_price))

    def _innovation(self, walks: list[Walk], risk_price: float) -> Innovation:
        """Armel and Planchet's linear transform, of the year's transition."""
        mean = np.sum([law.mean(x[:, :-1], 1.0) for law, x in walks], axis=0)
        spread = np.sqrt(np.sum([law.variance(x[:, :-1], 1.0) for law, x in walks], axis=0))

        def cumulant_at(price: float) -> Callable[[Floats], Floats]:
            laws = [(law.with_risk_price(price), x[:, :-1]) for law, x in walks]
            return lambda u: (
                sum(law.cumulant(u / spread, x, 1.0) for law, x in laws) - u * mean / spread
            )

        values = (sum(x[:, 1:] for _, x in walks) - mean) / spread
        return Innovation(values, cumulant_at(0.0), cumulant_at(risk_price))
