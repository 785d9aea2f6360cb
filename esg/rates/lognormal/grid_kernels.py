"""The compiled loops of `LognormalGrid`.

A function of the state is held by its values at even steps in the first coordinate, joined by
local polynomials, and at Gauss-Hermite nodes in the second, joined by one polynomial.
`cardinal[m, l]` turns the value at node l into the coefficient of Hermite's m-th polynomial.
"""

from __future__ import annotations

import math
from functools import partial

import numpy as np

from assumptions.support.arrays import Floats
from assumptions.support.jit import compiled

_WIDTH = 6
_DENOMINATORS = np.array([-120.0, 24.0, -12.0, 12.0, -24.0, 120.0])
_SHOCKS, _CHANCES = np.polynomial.hermite_e.hermegauss(5)
_CHANCES = _CHANCES / _CHANCES.sum()


@compiled
def expectations(
    values: Floats, first: Floats, cardinal: Floats, means: Floats, noise: Floats
) -> Floats:
    """The mean of each column of `values` at each of `means` plus `noise` times two normals.

    `noise` is a lower triangle. With none, this interpolates.
    """
    across, spacing = len(cardinal), first[1] - first[0]
    shocks, chances = (_SHOCKS, _CHANCES) if noise[0, 0] else (np.zeros(1), np.ones(1))
    result, weights = np.zeros((len(means), values.shape[1])), np.zeros(len(values))
    local, whole = np.empty(_WIDTH), np.empty(across)
    for point in range(len(means)):
        lowest, highest = len(first), 0
        for index in range(len(shocks)):
            place = (means[point, 0] + noise[0, 0] * shocks[index] - first[0]) / spacing
            place = min(max(place, 0.0), len(first) - 1.0)
            base = int(place) - 2
            _lagrange(place - base, local)
            _hermite(means[point, 1] + noise[1, 0] * shocks[index], noise[1, 1], cardinal, whole)
            for offset in range(_WIDTH):
                row = min(max(base + offset, 0), len(first) - 1)
                lowest, highest = min(lowest, row), max(highest, row)
                for node in range(across):
                    weights[row * across + node] += chances[index] * local[offset] * whole[node]
        found = result[point]
        for node in range(lowest * across, (highest + 1) * across):
            weight, known = weights[node], values[node]
            weights[node] = 0.0
            for column in range(len(found)):
                found[column] += weight * known[column]
    return result


@partial(compiled, inline="always")
def _lagrange(place: float, weights: Floats) -> None:
    """The weights of the points 0 to 5 in their polynomial's value at `place`."""
    before, after = 1.0, 1.0
    for index in range(_WIDTH):
        weights[index] = before * (1 / _DENOMINATORS[index])
        before *= place - index
    for index in range(_WIDTH - 1, -1, -1):
        weights[index] *= after
        after *= place - index


@partial(compiled, inline="always")
def _hermite(mean: float, deviation: float, cardinal: Floats, weights: Floats) -> None:
    """The weights of the nodes in their polynomial's mean under a normal law."""
    previous, current = 0.0, 1.0
    for node in range(len(weights)):
        weights[node] = cardinal[0, node]
    for degree in range(1, len(weights)):
        previous, current = current, mean * current - (degree - 1) * (1 - deviation**2) * previous
        for node in range(len(weights)):
            weights[node] += current * cardinal[degree, node]


@compiled
def fitted_level(masses: Floats, shape: Floats, cost: float, most: float) -> float:
    """The c at which `masses` lose the share 1 - exp(-cost) to exp(-min(c shape, most)).

    What is left is convex in c, so Newton's method climbs to the root from Jensen's bound.
    """
    total = masses.sum()
    wanted, level = -math.expm1(-cost) * total, cost * total / abs((masses * shape).sum())
    for _ in range(200):
        lost, slope = 0.0, 1e-300
        for node in range(len(masses)):
            loss = -math.expm1(-min(level * shape[node], most))
            lost += masses[node] * loss
            slope += masses[node] * shape[node] * (1 - loss) * (level * shape[node] < most)
        change = min(max((wanted - lost) / slope, -level / 2), 100 * level)
        level += change
        if abs(change) < 1e-7 * level:
            break
    return level


@compiled
def positive_sums(values: Floats) -> Floats:
    """The integral of each column's positive part along the first axis, in steps of 1.

    Euler and Maclaurin's term at each change of sign keeps it smooth in the root's place.
    """
    sums = np.zeros(values.shape[1])
    for row in range(1, len(values)):
        for column in range(len(sums)):
            before, after = values[row - 1, column], values[row, column]
            sums[column] += (max(before, 0.0) + max(after, 0.0)) / 2
            if (before > 0) != (after > 0):
                place = before / (before - after)
                left = after - values[max(row - 2, 0), column]
                right = values[min(row + 1, len(values) - 1), column] - before
                slope = abs(left + place * (right - left)) / 2
                sums[column] += slope * (place * (place - 1) + 1 / 6) / 2
    return sums
