"""Plain means of large arrays, kept without their scenarios."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from assumptions.support.arrays import Floats, Integers
from assumptions.support.jit import array_loop
from esg.sampling.estimator import student_widening


class GroupSums(NamedTuple):
    """A block's values summed over each group of dependent scenarios.

    The first scenario, `origin`, is taken off each, so that equal values give an error of 0.
    """

    origin: Floats
    sizes: Integers
    totals: Floats

    @staticmethod
    def of(values: Floats, group_size: int) -> GroupSums:
        starts = np.arange(0, len(values), group_size)
        totals = np.zeros((len(starts), *values.shape[1:]))
        rows = np.require(values, float, ["C", "W"]).reshape(len(values), values[0].size)
        _add_gaps(rows, group_size, totals.reshape(len(totals), values[0].size))
        return GroupSums(values[0].copy(), np.diff(starts, append=len(values)), totals)


@array_loop
def _add_gaps(rows: Floats, group_size: int, totals: Floats) -> None:
    for scenario in range(len(rows)):
        total, own, origin = totals[scenario // group_size], rows[scenario], rows[0]
        for index in range(len(total)):
            total[index] += own[index] - origin[index]


class RunningMean:
    """Plain means and standard errors of arrays that arrive a block at a time."""

    def __init__(self, group_size: int = 1) -> None:
        self._group_size = group_size
        self._origin: Floats | None = None
        self._count = self._groups = self._size_squares = 0
        self._sums: Floats = np.zeros(())
        self._squares: Floats = np.zeros(())
        self._products: Floats = np.zeros(())

    def add(self, values: Floats) -> None:
        """`values` has scenarios along its first axis."""
        self.add_sums(GroupSums.of(values, self._group_size))

    def add_sums(self, block: GroupSums) -> None:
        if self._origin is None:
            self._origin = block.origin
        sizes = block.sizes
        totals = block.totals + np.multiply.outer(sizes, block.origin - self._origin)
        self._count += int(sizes.sum())
        self._groups += len(sizes)
        self._size_squares += int(sizes @ sizes)
        self._sums = self._sums + totals.sum(axis=0)
        self._squares = self._squares + (totals**2).sum(axis=0)
        self._products = self._products + (totals.T * sizes).T.sum(axis=0)

    @property
    def mean(self) -> Floats:
        assert self._origin is not None
        return self._origin + self._sums / self._count

    @property
    def standard_error(self) -> Floats:
        centre = self._sums / self._count
        spread = self._squares - 2 * centre * self._products + centre**2 * self._size_squares
        correction = self._groups / max(self._groups - 1, 1)
        widening = student_widening(self._groups, self._group_size)
        return np.sqrt(np.maximum(spread, 0) * correction) * widening / self._count
