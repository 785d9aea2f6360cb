"""Rates, indices, inflation and credit drawn together, under Q or under P with its deflator."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING

import numpy as np

from assumptions.support.arrays import Floats
from assumptions.support.errors import InputError
from assumptions.support.notices import Notice
from esg.curves.curve import Curve
from esg.generator.correlation import Correlation
from esg.generator.index_returns import excess_returns, random_indices
from esg.indices.growth_optimal import GrowthOptimal
from esg.indices.model import IndexModel
from esg.rates.model import RateModel, RatePaths
from esg.real_world.risk_premiums import RATE_KEYS, RealWorld
from esg.sampling.draws import Draws, accumulate
from esg.scenarios.credit_paths import SOVEREIGN
from esg.scenarios.names import series_name
from esg.scenarios.paths import INDICES, Measure, Scenarios

if TYPE_CHECKING:
    from esg.credit.model import CreditModel
    from esg.inflation.jarrow_yildirim import JarrowYildirim


@dataclass(frozen=True)
class Economy:
    """The models of rates, indices, credit and inflation, and how they move together.

    Every model is defined under Q. P moves only the law of their drivers, so prices do not move.

    Args:
        rates: A rate model, which carries the curve.
        indices: The models of "equity" and "property". An index with none earns the short rate.
        correlation: Between the models' yearly drivers.
        real_world: The premiums that P adds to Q.
        credit: A model of migrations and defaults, if any.
        inflation: A model of real rates and the price index, if any.
        sovereign: Beside `credit`, a model of the spread of sovereign bonds, if any.

    Example:
        >>> import esg
        >>> rates = esg.HullWhite(curve=esg.FlatCurve(0.02), mean_reversion=0.1, volatility=0.01)
        >>> economy = esg.Economy(rates, {"equity": esg.BlackScholes(volatility=0.2)})
        >>> economy.drivers
        ['rates', 'equity']
        >>> economy.warnings(horizon=10, measure="P")
        ['[real_world] gives no premium, so P is the same measure as Q.']
    """

    rates: RateModel
    indices: Mapping[str, IndexModel] = field(default_factory=dict)
    correlation: Correlation = field(default_factory=Correlation)
    real_world: RealWorld = field(default_factory=RealWorld)
    credit: CreditModel | None = None
    inflation: JarrowYildirim | None = None
    sovereign: CreditModel | None = None

    @property
    def curve(self) -> Curve:
        """The curve that the scenarios open on."""
        return self.rates.curve

    @property
    def random_indices(self) -> list[str]:
        """The indices that have a random driver of their own."""
        return random_indices(self.indices)

    @property
    def drivers(self) -> list[str]:
        """The names of the random drivers, in the order in which they are correlated."""
        inflation = self.inflation.drivers if self.inflation else []
        cycles = {"credit": self.credit, "sovereign": self.sovereign}
        credit = [name for name, model in cycles.items() if model and model.is_random]
        return [*["rates"] * self.rates.is_random, *self.random_indices, *inflation, *credit]

    @property
    def is_random(self) -> bool:
        """False where every scenario is the same."""
        return bool(self.drivers)

    @property
    def growth_optimal_indices(self) -> list[str]:
        """The indices whose model is `GrowthOptimal`."""
        return [name for name in INDICES if isinstance(self.indices.get(name), GrowthOptimal)]

    @property
    def rate_risk_price(self) -> float:
        """The constant lambda: as given, or as implied by a long-run excess return."""
        target = self.real_world.long_run_excess_return
        if target is None:
            return self.real_world.rate_risk_price
        from esg.rates.square_root.cir_plus_plus import CirPlusPlus
        from esg.real_world.excess_return import implied_risk_price

        if not isinstance(self.rates, CirPlusPlus):
            key = "real_world.long_run_excess_return"
            raise InputError.of(key, "rates.excess_return_needs_cir", model=self.rates.name)
        return implied_risk_price(self.rates.factor, target)

    def warnings(self, horizon: int, measure: Measure) -> list[Notice]:
        """What to beware of in scenarios of `horizon` years under `measure`, "Q" or "P"."""
        found = self.rates.warnings(horizon, self.rate_risk_price if measure == "P" else 0.0)
        if measure == "P" or self.growth_optimal_indices:
            found += self._risk_price_warnings()
        return found + (self._real_world_warnings() if measure == "P" else [])

    def _risk_price_warnings(self) -> list[Notice]:
        found, keys = [], self.real_world.given(*RATE_KEYS)
        if keys and not self.rates.is_random:
            found.append(Notice("real_world.rates_not_random", key=keys[0]))
        if (self.real_world.long_run_excess_return or 0) < 0:
            found.append(Notice("real_world.negative_excess_return", price=self.rate_risk_price))
        for name in self.growth_optimal_indices:
            if not (keys and self.rates.is_random):
                found.append(Notice("real_world.earns_short_rate", index=series_name(name)))
            unused = [f"real_world.{key}" for key in self.real_world.index_keys(name)]
            found += [
                Notice("scenarios.unused_key", key=key, model=GrowthOptimal.name) for key in unused
            ]
        return found

    def _real_world_warnings(self) -> list[Notice]:
        world, found = self.real_world, list[Notice]()
        priced = [name for name in ("credit", "sovereign", "inflation") if world.risk_price(name)]
        found += [
            Notice("real_world.no_risk_to_price", section=name)
            for name in priced
            if name not in self.drivers
        ]
        if not (world.given(*RATE_KEYS) or any(map(world.index_keys, INDICES)) or priced):
            found.append(Notice("real_world.no_premium"))
        if changes := world.changes():
            found.append(Notice("real_world.overrides", keys=list(changes)))
        return found

    def simulate(self, draws: Draws, longest_tenor: int, measure: Measure) -> Scenarios:
        """One block of scenarios. `Simulation.block` is the usual way to get them.

        Args:
            draws: The block's normals, which also give its size and horizon.
            longest_tenor: The longest bond to price at each year end.
            measure: "Q" or "P".

        Returns:
            The paths, with the deflator of that measure.
        """
        paths, rate_density = self._rate_paths(draws, longest_tenor, measure)
        returns, drivers, index_density = excess_returns(
            self.indices, self.correlation, self.real_world, draws, paths, measure
        )
        growth = {name: accumulate(returns[name]) for name in INDICES}
        growth |= dict.fromkeys(self.growth_optimal_indices, -rate_density)
        density = np.exp(rate_density + index_density) if measure == "P" else 1.0
        market = Scenarios(
            deflator=paths.discount * density,
            zero_coupon=paths.zero_coupon,
            indices={name: np.exp(growth[name]) / paths.discount for name in INDICES},
            drivers=drivers,
        )
        if self.credit or self.inflation:
            return self._with_credit_and_inflation(market, draws, paths, measure)
        return market

    def _with_credit_and_inflation(
        self, market: Scenarios, draws: Draws, paths: RatePaths, measure: Measure
    ) -> Scenarios:
        """Add credit and inflation to the paths of rates and indices.

        Each new driver mixes the earlier shocks with a normal of its own, whose mean P shifts.
        """
        order, drivers = self.drivers, dict(market.drivers)
        shocks, mixes = self.correlation.own_shocks(drivers), dict[str, dict[str, float]]()
        log_density, credit, inflation = np.zeros((draws.count, draws.horizon)), None, None
        loadings = self.correlation.loadings(order)
        for name in order[len(drivers) :]:
            row = loadings[order.index(name)]
            shift = self.real_world.risk_price(name) if measure == "P" else 0.0
            shocks[name] = draws.normals(name)[..., 0] + shift
            log_density += shift * (shift / 2 - shocks[name])
            mixes[name] = {
                shock: weight for shock, weight in zip(order, row, strict=True) if weight
            }
            drivers[name] = np.sum([w * shocks[shock] for shock, w in mixes[name].items()], axis=0)
        if self.credit:
            longest_tenor = market.zero_coupon.shape[2] - 1
            credit = self.credit.simulate(draws, drivers.get("credit"), longest_tenor)
            if self.sovereign:
                driver = drivers.get(SOVEREIGN)
                own = self.sovereign.simulate(draws, driver, longest_tenor, SOVEREIGN)
                credit = credit.joined(own)
        if self.inflation:
            inflation = self.inflation.simulate(draws, self.curve, paths, shocks, mixes)
        deflator = market.deflator * np.exp(accumulate(log_density))
        return replace(
            market, deflator=deflator, drivers=drivers, credit=credit, inflation=inflation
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
