"""The compiled path loop of the LIBOR market model."""

from __future__ import annotations

import math

import numpy as np

from assumptions.support.arrays import Floats
from assumptions.support.jit import compiled


@compiled
def forward_paths(
    increments: Floats,
    variances: Floats,
    opening: Floats,
    loadings: Floats,
    shift: float,
    freeze_level: float,
    longest_tenor: int,
) -> tuple[Floats, Floats]:
    """Discount factors and bond prices, from the shifted forwards at the valuation date.

    A forward's drift depends on the earlier forwards. It is the mean of its values at both ends of
    the year: those forwards have already moved, and only its own term needs a prediction.
    """
    count, horizon, _ = increments.shape
    discount = np.ones((count, horizon + 1))
    prices = np.full((count, horizon + 1, longest_tenor + 1), np.nan)
    for scenario in range(count):
        shifted = opening.copy()
        for year in range(horizon + 1):
            bonds = prices[scenario, year]
            bonds[0] = 1.0
            for tenor in range(min(longest_tenor, len(shifted) - year)):
                bonds[tenor + 1] = bonds[tenor] / (1 - shift + shifted[year + tenor])
            if year == horizon:
                break
            discount[scenario, year + 1] = discount[scenario, year] / (1 - shift + shifted[year])
            # The Brownian increments, plus the volatility of the bond that pays this forward.
            first, second = increments[scenario, year, 0], increments[scenario, year, 1]
            clock = variances[scenario, year]
            for fixing in range(year + 1, len(shifted)):
                before = shifted[fixing]
                if before - shift > freeze_level:
                    continue
                one, two = loadings[0, fixing - year - 1], loadings[1, fixing - year - 1]
                variance, share = clock * (one**2 + two**2), before / (1 - shift + before)
                predicted = before * math.exp(one * first + two * second + variance * (share - 0.5))
                change = (predicted / (1 - shift + predicted) - share) / 2
                shifted[fixing] = predicted * math.exp(variance * change)
                first += clock * one * (share + change)
                second += clock * two * (share + change)
    return discount, prices
