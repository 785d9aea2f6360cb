"""The indices' yearly returns along given paths of rates, under Q or P."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from assumptions.arrays import Floats
from assumptions.errors import InputError
from esg.draws import Draws, accumulate
from esg.rates.model import RatePaths
from esg.scenarios import INDICES, Measure

if TYPE_CHECKING:
    from esg.economy import Economy


def _premium(economy: Economy, index: str, discount: Floats) -> Floats:
    """The year's expected log excess return under P.

    A constant drift gives back what the bank account earned in that very year. That is no
    look-ahead, as the index's own normal is independent of the whole path of rates.
    """
    drift, steps = economy.real_world.drift(index), np.diff(np.log(discount), axis=1)
    if index in economy.growth_optimal_indices:
        return np.zeros_like(steps)
    if drift is None:
        return np.full_like(steps, economy.real_world.premium(index))
    return drift + steps


def excess_returns(
    economy: Economy, draws: Draws, paths: RatePaths, measure: Measure
) -> tuple[dict[str, Floats], dict[str, Floats], Floats]:
    """Yearly log returns above the bank account, the drivers, and the indices' ln dQ/dP.

    Each index mixes the rate's innovation with normals. Under P its own normal is shifted by
    what its premium still lacks once the earlier drivers' shifts are counted.
    """
    nothing: Floats = np.zeros((draws.count, draws.horizon))
    innovation = paths.innovation
    drivers = {"rates": innovation.values} if innovation else {}
    order = [*drivers, *economy.random_indices]
    loadings = economy.correlation.loadings(order)
    shocks, shifts = list(drivers.values()), [nothing] * len(drivers)
    returns, log_density = dict.fromkeys(INDICES, nothing), nothing
    for name in INDICES:
        lacking = _premium(economy, name, paths.discount) if measure == "P" else nothing.copy()
        key = next(iter(economy.real_world.index_keys(name)), f"{name}_premium")
        if name not in order:
            _own_shift(name, key, lacking, np.zeros(1))
            continue
        row = loadings[order.index(name)]
        volatility = economy.indices[name].yearly_volatility(draws.horizon)
        convexity = volatility**2 / 2
        if innovation:
            exposure = volatility * row[0]
            neutral = innovation.risk_neutral_cumulant(exposure)
            convexity = convexity - exposure**2 / 2 + neutral
            lacking -= innovation.drawn_cumulant(exposure) - neutral
        lacking -= volatility * _mix(row, shifts)
        own = volatility * row[len(shocks)]
        shift = _own_shift(name, key, lacking, own) if measure == "P" else nothing
        shocks.append(draws.normals(name)[..., 0] + shift)
        shifts.append(shift)
        log_density = log_density + shift * (shift / 2 - shocks[-1])
        drivers[name] = nothing + _mix(row, shocks)
        returns[name] = volatility * drivers[name] - convexity
    return returns, drivers, accumulate(log_density)


def _mix(loadings: Floats, parts: list[Floats]) -> Floats | float:
    return sum((weight * part for weight, part in zip(loadings, parts, strict=False)), 0.0)


def _own_shift(index: str, key: str, lacking: Floats, own_volatility: Floats) -> Floats:
    riskless = own_volatility == 0
    if np.any(riskless & (np.abs(lacking) > 1e-12)):
        raise InputError(
            f"real_world.{key}",
            f"{index} has no risk of its own, so this premium would be an arbitrage",
            f"Give [{index}] a volatility and correlations short of 1, or remove the premium.",
        )
    return lacking / np.where(riskless, np.inf, own_volatility)
