"""Means over scenarios with their standard errors, plain or with control variates."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from assumptions.arrays import Floats

# With fewer scenarios than this for each control, fitting it adds more noise than it removes.
SCENARIOS_PER_CONTROL = 25
_RANK_TOLERANCE = 1e-7


class Estimate(NamedTuple):
    value: float
    standard_error: float


def student_widening(groups: int, group_size: int) -> float:
    """What makes 1.96 standard errors a 95% interval when they come from only a few groups.

    It is Student's quantile over the normal one: 1.087 for 16 groups.
    """
    if group_size == 1 or groups < 2:
        return 1.0
    from scipy.special import ndtri, stdtrit

    return float(stdtrit(groups - 1, 0.975) / ndtri(0.975))


class Estimator:
    """One set of weights on the scenarios, so that the estimates of parts add up to the whole.

    `controls`, shaped (scenario, control), have a known mean of zero: the estimate is the intercept
    of the regression on them. Runs of `group_size` scenarios may depend on each other.
    """

    def __init__(self, count: int, group_size: int = 1, controls: Floats | None = None) -> None:
        self._groups = np.arange(0, count, group_size)
        self._widening = student_widening(len(self._groups), group_size)
        columns = np.ones((count, 1))
        if controls is not None and controls.size:
            columns = np.hstack([columns, _independent_mixes(controls)])
        self._basis, triangle = np.linalg.qr(columns)
        self.weights: Floats = self._basis @ np.linalg.inv(triangle)[0]
        self.control_count = columns.shape[1] - 1

    def scores(self, values: Floats) -> Floats:
        """Each group's share of the estimate's error. Those of two runs subtract, seed for seed.

        Residuals are scaled up by their leverage, since a fit is too good on its own scenarios.
        """
        centred = values - values[0]
        residuals = centred - self._basis @ (self._basis.T @ centred)
        leverage = (self._basis[:, 1:] ** 2).sum(axis=1)
        by_group = np.add.reduceat(self.weights * residuals / (1 - leverage), self._groups)
        groups = len(by_group)
        scaled: Floats = by_group * np.sqrt(groups / max(groups - 1, 1)) * self._widening
        return scaled

    def estimate(self, values: Floats) -> Estimate:
        mean = values[0] + self.weights @ (values - values[0])
        return Estimate(float(mean), float(np.linalg.norm(self.scores(values))))


def _independent_mixes(controls: Floats) -> Floats:
    """Mixes of the controls that span them, without those that are constant or repeated."""
    centred = controls - controls.mean(axis=0)
    spreads = centred.std(axis=0)
    varying = spreads > _RANK_TOLERANCE * max(spreads.max(), np.abs(controls).max())
    if not varying.any():
        return controls[:, :0]
    scaled = centred[:, varying] / spreads[varying]
    _, sizes, directions = np.linalg.svd(scaled, full_matrices=False)
    kept = directions[sizes > _RANK_TOLERANCE * sizes[0]]
    return (controls[:, varying] / spreads[varying]) @ kept.T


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
        if self._origin is None:
            self._origin = values[0].copy()
        starts = np.arange(0, len(values), self._group_size)
        sizes = np.diff(starts, append=len(values))
        totals = np.add.reduceat(values - self._origin, starts)
        self._count += len(values)
        self._groups += len(starts)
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
