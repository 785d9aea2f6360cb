"""European options on an index that jumps (Merton, 1976)."""

from __future__ import annotations

import math

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from assumptions.support.arrays import Floats
from esg.pricing.volatility import black


def jump_counts(expected: ArrayLike, tilt: float = 1.0) -> tuple[Floats, Floats]:
    """The counts 0, 1, 2, ... and their Poisson probabilities, along a new last axis.

    What is left out weighs under 1e-15, even for a payoff that grows as `tilt` to the count.
    """
    means = np.asarray(expected, dtype=float)[..., None]
    reach = float(means.max(initial=0)) * max(tilt, 1)
    counts = np.arange(math.ceil(reach + 9 * math.sqrt(reach)) + 16.0)
    return counts, np.exp(special.xlogy(counts, means) - means - special.gammaln(counts + 1))


def merton(
    forward: ArrayLike,
    strike: ArrayLike,
    deviation: ArrayLike,
    sign: ArrayLike,
    expected_jumps: ArrayLike,
    jump_mean: float,
    jump_volatility: float,
) -> Floats:
    """E[max(sign (F - K), 0)], as `black`, where ln F also takes a Poisson number of normal jumps.

    `deviation` is that of the diffusion alone, and `expected_jumps` the intensity times the term.
    The jumps are compensated, so that the mean of F is `forward`.
    """
    log_growth = jump_mean + jump_volatility**2 / 2
    counts, odds = jump_counts(expected_jumps, math.exp(log_growth))
    mean, level, spread, side, jumps = (
        np.asarray(given, dtype=float)[..., None]
        for given in (forward, strike, deviation, sign, expected_jumps)
    )
    forwards = mean * np.exp(counts * log_growth - jumps * math.expm1(log_growth))
    deviations = np.sqrt(spread**2 + counts * jump_volatility**2)
    return (odds * black(forwards, level, deviations, side)).sum(axis=-1)
