"""The compiled path loop of the Gaussian models."""

from __future__ import annotations

import numpy as np

from assumptions.support.arrays import Floats
from assumptions.support.jit import compiled


@compiled
def log_paths(
    normals: Floats,
    mixing: Floats,
    decays: Floats,
    loadings: Floats,
    log_discount: Floats,
    log_prices: Floats,
) -> tuple[Floats, Floats]:
    """Log discount factors and log bond prices, from normals by year, component and scenario."""
    horizon, components, count = normals.shape
    factors, tenors = len(decays), log_prices.shape[1]
    # The factors, then the integral of their sum.
    state = np.zeros((horizon + 1, factors + 1, count))
    for year in range(horizon):
        now, then = state[year], state[year + 1]
        for scenario in range(count):
            then[factors, scenario] = now[factors, scenario]
        for factor in range(factors):
            decay, held = decays[factor], loadings[factor, 1]
            for scenario in range(count):
                then[factor, scenario] = decay * now[factor, scenario]
            for scenario in range(count):
                then[factors, scenario] += held * now[factor, scenario]
        for row in range(factors + 1):
            for component in range(components):
                weight = mixing[row, component]
                for scenario in range(count):
                    then[row, scenario] += weight * normals[year, component, scenario]

    discount, prices = np.empty((count, horizon + 1)), np.empty((count, horizon + 1, tenors))
    for scenario in range(count):
        for year in range(horizon + 1):
            discount[scenario, year] = log_discount[year] - state[year, factors, scenario]
            for tenor in range(tenors):
                prices[scenario, year, tenor] = log_prices[year, tenor]
            for factor in range(factors):
                level = state[year, factor, scenario]
                for tenor in range(tenors):
                    prices[scenario, year, tenor] -= loadings[factor, tenor] * level
    return discount, prices
