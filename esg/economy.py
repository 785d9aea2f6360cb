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
from esg.indices.model import IndexModel
from esg.rates.model import Innovation, RateModel
from esg.real_world import RealWorld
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

    def warnings(self, horizon: int, measure: Measure) -> list[str]:
        risk_price = self.real_world.rate_risk_price if measure == "P" else 0.0
        found = self.rates.warnings(horizon, risk_price)
        if risk_price and not self.rates.is_random:
            found.append("real_world.rate_risk_price is not used, as rates are not random.")
        if measure == "P" and self.real_world == RealWorld():
            found.append("[real_world] gives no premium, so P is the same as Q.")
        return found

    def simulate(self, draws: Draws, longest_tenor: int, measure: Measure) -> Scenarios:
        risk_price = self.real_world.rate_risk_price if measure == "P" else 0.0
        paths = self.rates.simulate(draws, longest_tenor, risk_price)
        returns, drivers, log_density = self._excess_returns(draws, paths.innovation, measure)
        if risk_price:
            log_density += paths.log_density(risk_price)
        return Scenarios(
            deflator=paths.discount * np.exp(log_density),
            zero_coupon=paths.zero_coupon,
            indices={name: np.exp(accumulate(returns[name])) / paths.discount for name in INDICES},
            drivers=drivers,
        )

    def _excess_returns(
        self, draws: Draws, innovation: Innovation | None, measure: Measure
    ) -> tuple[dict[str, Floats], dict[str, Floats], Floats]:
        """Yearly log returns above the bank account, the drivers, and the indices' ln dQ/dP.

        Each index mixes the rate's innovation with normals. Under P its own normal is shifted by
        what its premium still lacks once the earlier drivers' shifts are counted.
        """
        nothing: Floats = np.zeros((draws.count, draws.horizon))
        drivers = {"rates": innovation.values} if innovation else {}
        order = [*drivers, *self.random_indices]
        loadings = self.correlation.loadings(order)
        shocks, shifts = list(drivers.values()), [nothing] * len(drivers)
        returns, log_density = dict.fromkeys(INDICES, nothing), nothing
        for name in INDICES:
            lacking = nothing + (self.real_world.premium(name) if measure == "P" else 0.0)
            if name not in order:
                _own_shift(name, lacking, np.zeros(1))
                continue
            row = loadings[order.index(name)]
            volatility = self.indices[name].yearly_volatility(draws.horizon)
            convexity = volatility**2 / 2
            if innovation:
                exposure = volatility * row[0]
                neutral = innovation.risk_neutral_cumulant(exposure)
                convexity = convexity - exposure**2 / 2 + neutral
                lacking -= innovation.drawn_cumulant(exposure) - neutral
            lacking -= volatility * _mix(row, shifts)
            own = volatility * row[len(shocks)]
            shift = _own_shift(name, lacking, own) if measure == "P" else nothing
            shocks.append(draws.normals(name)[..., 0] + shift)
            shifts.append(shift)
            log_density = log_density + shift * (shift / 2 - shocks[-1])
            drivers[name] = nothing + _mix(row, shocks)
            returns[name] = volatility * drivers[name] - convexity
        return returns, drivers, accumulate(log_density)


def _mix(loadings: Floats, parts: list[Floats]) -> Floats | float:
    return sum((weight * part for weight, part in zip(loadings, parts, strict=False)), 0.0)


def _own_shift(index: str, lacking: Floats, own_volatility: Floats) -> Floats:
    riskless = own_volatility == 0
    if np.any(riskless & (np.abs(lacking) > 1e-12)):
        raise InputError(
            f"real_world.{index}_premium",
            f"{index} has no risk of its own, so this premium would be an arbitrage",
            f"Give [{index}] a volatility and correlations short of 1, or remove the premium.",
        )
    return lacking / np.where(riskless, np.inf, own_volatility)
