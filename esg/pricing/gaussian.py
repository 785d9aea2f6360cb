"""Options on swaps when log bond prices are normal, with one or two factors."""

from __future__ import annotations

import numpy as np

from assumptions.support.arrays import Floats
from assumptions.support.special import ndtr
from esg.pricing.exercise import exercise_level
from esg.pricing.options import SwapOptions

_NODES, _WEIGHTS = np.polynomial.hermite_e.hermegauss(5)


def one_factor_prices(options: SwapOptions, loadings: Floats) -> Floats:
    """Jamshidian's formula. `loadings` are the deviations of the log bond prices at expiry."""
    return _prices_given(options, options.values, loadings)


def two_factor_prices(options: SwapOptions, first: Floats, second: Floats) -> Floats:
    """Swaption prices where log bond prices load on two independent normals.

    The normals are rotated so that one carries all of the swap's first-order risk. What depends on
    the other is then so smooth that a few points integrate it.
    """
    angle = np.arctan2((options.values * second).sum(axis=1), (options.values * first).sum(axis=1))
    cosine, sine = np.cos(angle)[:, None], np.sin(angle)[:, None]
    along, across = first * cosine + second * sine, second * cosine - first * sine
    values = options.values * np.exp(-across * (_NODES[:, None, None] + across / 2))
    return _WEIGHTS @ _prices_given(options, values, along) / _WEIGHTS.sum()


def _prices_given(options: SwapOptions, values: Floats, loadings: Floats) -> Floats:
    amounts = values / options.opening[:, None] * np.exp(-(loadings**2) / 2)
    level, sign = exercise_level(amounts, loadings), options.sign
    paid = values * ndtr(-sign[:, None] * (level[..., None] + loadings))
    return sign * (options.opening * ndtr(-sign * level) - paid.sum(axis=-1))
