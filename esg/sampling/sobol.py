"""Small scrambled Sobol sets, padded with Latin hypercubes, as the yearly steps of paths.

SciPy's own generator takes a second to import, and its linear scramble gives errors too far from
normal for an error bar from 16 sets. Owen's nested scramble has the same variance without that.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import cache

import numpy as np

from assumptions.support.arrays import Floats, Integers

# The first seven direction numbers of the first 32 coordinates, which make 128 points.
# S. Joe and F. Y. Kuo, SIAM Journal on Scientific Computing 30 (2008), as SciPy has them.
# fmt: off
_DIRECTIONS = np.array([
    [1, 1, 1, 1, 1, 1, 1], [1, 3, 5, 15, 17, 51, 85], [1, 3, 3, 9, 29, 23, 71],
    [1, 3, 1, 5, 31, 29, 81], [1, 1, 1, 11, 31, 55, 61], [1, 1, 3, 3, 25, 9, 43],
    [1, 3, 5, 13, 11, 37, 31], [1, 1, 5, 5, 17, 9, 9], [1, 1, 5, 5, 5, 53, 53],
    [1, 1, 7, 11, 19, 37, 69], [1, 1, 5, 1, 1, 27, 79], [1, 1, 1, 3, 11, 43, 75],
    [1, 3, 5, 5, 31, 35, 113], [1, 3, 3, 9, 7, 49, 33], [1, 1, 1, 15, 21, 21, 77],
    [1, 3, 1, 13, 27, 49, 35], [1, 1, 1, 15, 7, 5, 123], [1, 3, 1, 15, 13, 25, 27],
    [1, 1, 5, 5, 19, 61, 87], [1, 3, 7, 11, 23, 15, 103], [1, 3, 7, 13, 13, 15, 69],
    [1, 1, 3, 13, 7, 35, 63], [1, 3, 5, 9, 1, 25, 53], [1, 3, 1, 13, 9, 35, 107],
    [1, 3, 1, 5, 27, 61, 31], [1, 1, 5, 11, 19, 41, 61], [1, 3, 5, 3, 3, 13, 69],
    [1, 1, 7, 13, 1, 19, 1], [1, 3, 7, 5, 13, 19, 59], [1, 1, 3, 9, 25, 29, 41],
    [1, 3, 5, 13, 23, 1, 55], [1, 3, 7, 3, 13, 59, 17],
])
# fmt: on
COORDINATES, _DIGITS = _DIRECTIONS.shape


@cache
def sobol_cells(size: int) -> Integers:
    """Which of `size` equal cells of [0, 1) each of the first `size` Sobol points falls in.

    `size` is a power of two. The result is shaped (coordinate, point).
    """
    digits = size.bit_length() - 1
    cells = np.zeros((COORDINATES, 1), dtype=int)
    for digit in range(digits):
        cells = np.hstack([cells, cells ^ (_DIRECTIONS[:, digit, None] << (digits - 1 - digit))])
    return cells


def scrambled_cells(
    generator: np.random.Generator, coordinates: Sequence[int], sets: int, size: int
) -> Integers:
    """Independent scrambles, shaped (coordinate, set, point). Each digit's flip depends on the
    digits before it."""
    cells, places = _flips_to_read(tuple(coordinates), sets, size)
    flips = generator.integers(2, size=len(coordinates) * sets * (size - 1))
    return cells ^ np.einsum("d...,d->...", flips[places], size >> np.arange(1, len(places) + 1))


@cache
def _flips_to_read(coordinates: tuple[int, ...], sets: int, size: int) -> tuple[Integers, Integers]:
    """The unscrambled points, and the index of the random flip that each binary digit takes."""
    cells, digits = sobol_cells(size)[list(coordinates), None], size.bit_length() - 1
    tree = np.arange(len(coordinates) * sets).reshape(len(coordinates), sets, 1)
    digit = np.arange(digits).reshape(-1, 1, 1, 1)
    return cells, tree.size * (2**digit - 1) + tree * 2**digit + (cells >> (digits - digit))


def latin_cells(generator: np.random.Generator, rows: int, sets: int, size: int) -> Integers:
    """Each of `size` cells once, in an order of its own for each row and set."""
    cells = np.empty((rows, sets, size), dtype=int)
    cells[:] = np.arange(size)
    return generator.permuted(cells, axis=-1, out=cells)


def points_in_cells(generator: np.random.Generator, cells: Integers) -> Floats:
    """A uniform point within each cell, never 0 or 1. A row's sets are laid side by side."""
    rows, sets, size = cells.shape
    steps = generator.integers(2**32, size=cells.size) + (cells.ravel() << 32)
    return ((steps + 0.5) / (2.0**32 * size)).reshape(rows, sets * size)


@cache
def principal_components(years: int) -> Floats:
    """The rotation from components to yearly steps, shaped (year, component).

    The first component carries 81% of the variance of a random walk, and the first three 93%.
    """
    halves = np.arange(years) + 0.5
    return np.cos(np.pi * np.outer(halves, halves) / (years + 0.5)) * np.sqrt(2 / (years + 0.5))
