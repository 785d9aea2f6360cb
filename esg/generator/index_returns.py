"""The indices' yearly returns along given paths of rates, under Q or P."""

from __future__ import annotations

import math
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from assumptions.support.arrays import Floats
from assumptions.support.errors import InputError
from esg.generator.correlation import Correlation
from esg.indices.growth_optimal import GrowthOptimal
from esg.indices.model import Diffusion, IndexModel, variance_share
from esg.rates.model import Innovation, RatePaths
from esg.real_world.risk_premiums import RealWorld
from esg.sampling.draws import Draws, accumulate
from esg.scenarios.names import series_name
from esg.scenarios.paths import INDICES, Measure


def random_indices(indices: Mapping[str, IndexModel]) -> list[str]:
    """Those with a random driver of their own, in the order in which they are correlated."""
    return [name for name in INDICES if name in indices and indices[name].is_random]


def _premium(
    real_world: RealWorld, index: str, model: IndexModel | None, discount: Floats
) -> Floats:
    """The year's expected log excess return under P.

    A constant drift gives back what the bank account earned in that very year. That is no
    look-ahead, as the index's own normal is independent of the whole path of rates.
    """
    drift, steps = real_world.drift(index), np.diff(np.log(discount), axis=1)
    if isinstance(model, GrowthOptimal):
        return np.zeros_like(steps)
    if drift is None:
        return np.full_like(steps, real_world.premium(index))
    return drift + steps


def excess_returns(
    indices: Mapping[str, IndexModel],
    correlation: Correlation,
    real_world: RealWorld,
    draws: Draws,
    paths: RatePaths,
    measure: Measure,
) -> tuple[dict[str, Floats], dict[str, Floats], Floats]:
    """Yearly log returns above the bank account, the drivers, and the indices' ln dQ/dP.

    Each index mixes the rate's innovation with normals. Under P its own normal is shifted by
    what its premium still lacks once the earlier drivers' shifts are counted. Where volatility is
    random the shift is set on its mean, so that a calm year does not blow up the deflator.
    """
    nothing: Floats = np.zeros((draws.count, draws.horizon))
    innovation = paths.innovation
    drivers = {"rates": innovation.values} if innovation else {}
    order = [*drivers, *random_indices(indices)]
    loadings = correlation.loadings(order)
    shocks, shifts = list(drivers.values()), [nothing] * len(drivers)
    returns, log_density = dict.fromkeys(INDICES, nothing), nothing
    for name in INDICES:
        lacking = nothing.copy()
        if measure == "P":
            lacking = _premium(real_world, name, indices.get(name), paths.discount)
        key = next(iter(real_world.index_keys(name)), "")
        if name not in order:
            _own_shift(name, key, lacking, np.zeros(1))
            continue
        model, row = indices[name], loadings[order.index(name)]
        own = _OwnShock.draw(draws, name, variance_share(name, model, row[len(shocks)]))
        shift = nothing
        if measure == "P":
            usual = model.yearly_volatility(draws.horizon)
            if innovation:
                neutral = innovation.risk_neutral_cumulant(usual * row[0])
                lacking -= innovation.drawn_cumulant(usual * row[0]) - neutral
            lacking -= usual * _mix(row, shifts)
            shift = _own_shift(name, key, lacking, usual * row[len(shocks)] * own.free_share)
            log_density = log_density + shift * (shift / 2 - (own.free + shift))
        shifts.append(own.free_share * shift)
        shocks.append(own.whole + shifts[-1])
        drivers[name] = nothing + _mix(row, shocks)
        diffusion = model.diffusion(draws, name, own.of_variance)
        returns[name] = _diffusion_return(model, diffusion, drivers[name], own, innovation, row[0])
        if jumps := model.jump_law(draws, name):
            returns[name] += jumps[0] + np.sqrt(jumps[1]) * draws.normals(f"{name} jumps")[..., 0]
    return returns, drivers, accumulate(log_density)


class _OwnShock(NamedTuple):
    """An index's own normal under Q, as a mix of its variance's driver and a `free` normal."""

    whole: Floats
    of_variance: Floats | None
    free: Floats
    free_share: float

    @classmethod
    def draw(cls, draws: Draws, index: str, share: float) -> _OwnShock:
        whole = draws.normals(index)[..., 0]
        if not share:
            return cls(whole, None, whole, 1.0)
        other, rest = draws.normals(f"{index} variance")[..., 0], math.sqrt(1 - share**2)
        return cls(whole, share * whole + rest * other, rest * whole - share * other, rest)


def _diffusion_return(
    model: IndexModel,
    diffusion: Diffusion,
    driver: Floats,
    own: _OwnShock,
    innovation: Innovation | None,
    rate_loading: float,
) -> Floats:
    """The year's log return above the bank account, before jumps.

    Its exponential has a mean of 1 under Q, even where the rate's innovation is not normal.
    """
    volatility = diffusion.volatility
    convexity = volatility**2 / 2 * (1 - model.leverage**2) - diffusion.explained
    if innovation:
        exposure = volatility * rate_loading
        convexity = convexity - exposure**2 / 2 + innovation.risk_neutral_cumulant(exposure)
    if own.of_variance is not None:
        driver = driver - model.leverage * own.of_variance
    return volatility * driver - convexity


def _mix(loadings: Floats, parts: list[Floats]) -> Floats | float:
    return sum((weight * part for weight, part in zip(loadings, parts, strict=False)), 0.0)


def _own_shift(index: str, key: str, lacking: Floats, own_volatility: Floats) -> Floats:
    """The mean that an index's own normal needs under P to add `lacking` to its return.

    `key` is the one that gives the index a premium or a drift, or "" if the study has none.
    """
    riskless = own_volatility == 0
    if np.any(riskless & (np.abs(lacking) > 1e-12)):
        named = {"index": series_name(index), "section": index}
        if key:
            raise InputError.of(f"real_world.{key}", "rates.riskless_premium", **named)
        raise InputError.of("correlation", "rates.inherited_premium", **named)
    return lacking / np.where(riskless, np.inf, own_volatility)
