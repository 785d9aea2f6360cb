"""Rates and indices drawn together, under Q or under P with its deflator."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from assumptions.arrays import Floats
from assumptions.errors import InputError
from esg.correlation import Correlation
from esg.curves.curve import Curve
from esg.draws import Draws, accumulate
from esg.excess_return import implied_risk_price
from esg.indices.growth_optimal import GrowthOptimal
from esg.indices.model import IndexModel
from esg.indices.returns import excess_returns
from esg.rates.cir_plus_plus import CirPlusPlus
from esg.rates.model import RateModel, RatePaths
from esg.real_world import RATE_KEYS, RealWorld
from esg.scenarios import INDICES, Measure, Scenarios


@dataclass(frozen=True)
class Economy:
    """Models defined under Q. P moves only the law of their drivers, so prices do not move.

    An index with no model earns the short rate.
    """

    rates: RateModel
    indices: Mapping[str, IndexModel] = field(default_factory=dict)
    correlation: Correlation = field(default_factory=Correlation)
    real_world: RealWorld = field(default_factory=RealWorld)

    @property
    def curve(self) -> Curve:
        return self.rates.curve

    @property
    def random_indices(self) -> list[str]:
        return [name for name in INDICES if name in self.indices and self.indices[name].is_random]

    @property
    def is_random(self) -> bool:
        return self.rates.is_random or bool(self.random_indices)

    @property
    def growth_optimal_indices(self) -> list[str]:
        return [name for name in INDICES if isinstance(self.indices.get(name), GrowthOptimal)]

    @property
    def rate_risk_price(self) -> float:
        """The constant lambda: as given, or as implied by a long-run excess return."""
        target = self.real_world.long_run_excess_return
        if target is None:
            return self.real_world.rate_risk_price
        if not isinstance(self.rates, CirPlusPlus):
            raise InputError(
                "real_world.long_run_excess_return",
                f"it gives the price of risk of cir++ only, and rates follow {self.rates.name}",
                "Give real_world.rate_risk_price in its place.",
            )
        return implied_risk_price(self.rates.factor, target)

    def warnings(self, horizon: int, measure: Measure) -> list[str]:
        found = self.rates.warnings(horizon, self.rate_risk_price if measure == "P" else 0.0)
        if measure == "P" or self.growth_optimal_indices:
            found += self._risk_price_warnings()
        return found + (self._real_world_warnings() if measure == "P" else [])

    def _risk_price_warnings(self) -> list[str]:
        found, keys = [], self.real_world.given(*RATE_KEYS)
        if keys and not self.rates.is_random:
            found.append(f"real_world.{keys[0]} is not used, as rates are not random.")
        if (self.real_world.long_run_excess_return or 0) < 0:
            found.append(
                "No price of risk gives a negative real_world.long_run_excess_return. The closest "
                f"fit is used: {self.rate_risk_price:.6g}, which gives 0."
            )
        for name in self.growth_optimal_indices:
            if not (keys and self.rates.is_random):
                found.append(f"{name} earns the short rate, as rate risk has no price.")
            unused = [f"real_world.{key}" for key in self.real_world.index_keys(name)]
            found += [f"{key} is not used by growth-optimal." for key in unused]
        return found

    def _real_world_warnings(self) -> list[str]:
        world, found = self.real_world, []
        if not (world.given(*RATE_KEYS) or any(map(world.index_keys, INDICES))):
            found.append("[real_world] gives no premium, so P is the same measure as Q.")
        if changes := world.changes():
            found.append(
                f"real_world.overrides changes {', '.join(changes)} under P, so this is not the "
                "study that Q values. `euroalm compare` gives the effect of each change."
            )
        return found

    def simulate(self, draws: Draws, longest_tenor: int, measure: Measure) -> Scenarios:
        paths, rate_density = self._rate_paths(draws, longest_tenor, measure)
        returns, drivers, index_density = excess_returns(self, draws, paths, measure)
        growth = {name: accumulate(returns[name]) for name in INDICES}
        growth |= dict.fromkeys(self.growth_optimal_indices, -rate_density)
        density = np.exp(rate_density + index_density) if measure == "P" else 1.0
        return Scenarios(
            deflator=paths.discount * density,
            zero_coupon=paths.zero_coupon,
            indices={name: np.exp(growth[name]) / paths.discount for name in INDICES},
            drivers=drivers,
        )

    def _rate_paths(
        self, draws: Draws, longest_tenor: int, measure: Measure
    ) -> tuple[RatePaths, Floats]:
        """The paths, and the rates' ln dQ/dP along them where anything needs it."""
        priced = self.rates.is_random and (measure == "P" or bool(self.growth_optimal_indices))
        if priced and (process := self.real_world.stochastic_risk_price):
            return process.simulate(self.rates, draws, longest_tenor, shifted=measure == "P")
        price = self.rate_risk_price if priced else 0.0
        paths = self.rates.simulate(draws, longest_tenor, price if measure == "P" else 0.0)
        return paths, paths.log_density(price) if price else np.zeros_like(paths.discount)
