"""The compiled path loops of the Gaussian models."""

from __future__ import annotations

from assumptions.support.arrays import Floats
from assumptions.support.jit import array_loop


@array_loop
def carry_forward(step: Floats, state: Floats) -> None:
    """`state[year, row, scenario]` holds each year's shocks. Add `step` times the year before."""
    for year in range(1, len(state)):
        for row in range(len(step)):
            for source in range(len(step)):
                weight = step[row, source]
                for scenario in range(state.shape[2]):
                    state[year, row, scenario] += weight * state[year - 1, source, scenario]


@array_loop
def log_bond_prices(state: Floats, loadings: Floats, at_zero: Floats, prices: Floats) -> None:
    """ln P(t, t + m) is its value where the factors are 0, less each factor times its B(m)."""
    count, dates, tenors = prices.shape
    for scenario in range(count):
        for year in range(dates):
            for tenor in range(tenors):
                prices[scenario, year, tenor] = at_zero[year, tenor]
            for factor in range(len(loadings)):
                level = state[year, factor, scenario]
                for tenor in range(tenors):
                    prices[scenario, year, tenor] -= loadings[factor, tenor] * level
