"""Means over scenarios with their standard errors, plain or with control variates."""

from __future__ import annotations

import threading
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from threadpoolctl import ThreadpoolController

from assumptions.support.arrays import Floats
from assumptions.support.special import ndtri, stdtrit

# With fewer scenarios than this for each control, fitting it adds more noise than it removes.
SCENARIOS_PER_CONTROL = 25
_RANK_TOLERANCE = 1e-7
_FOLDS = 16
_SLICE = 4096
_LOCK = threading.RLock()


class Estimate(NamedTuple):
    value: float
    standard_error: float


def student_widening(groups: int, group_size: int) -> float:
    """What makes 1.96 standard errors a 95% interval when they come from only a few groups.

    It is Student's quantile over the normal one: 1.087 for 16 groups.
    """
    if group_size == 1 or groups < 2:
        return 1.0
    return float(stdtrit(groups - 1, 0.975) / ndtri(0.975))


@cache
def _blas() -> ThreadpoolController:
    return ThreadpoolController()


@contextmanager
def _on_one_thread() -> Iterator[None]:
    """Keep BLAS to one thread: more would change the last bits, and waste CPU once idle."""
    with _LOCK, _blas().limit(limits=1, user_api="blas"):
        yield


class Estimator:
    """A mean over scenarios with control variates, written as one weight for each scenario.

    Every figure of a run takes the same weights, so the estimates of parts add up to the whole.
    `controls`, shaped (scenario, control), have a known mean of zero. Runs of `group_size`
    scenarios may depend on each other.

    The scenarios are cut into folds of whole groups, and each fold is corrected with regression
    slopes fitted on the others. Slopes fitted on the same scenarios would bias a fund's estimate
    by as much as its standard error.
    """

    @_on_one_thread()
    def __init__(self, count: int, group_size: int = 1, controls: Floats | None = None) -> None:
        self._groups = np.arange(0, count, group_size)
        groups = len(self._groups)
        self._scale = np.sqrt(groups / max(groups - 1, 1)) * student_widening(groups, group_size)
        self.weights: Floats = np.full(count, 1 / count)
        self._mixes = np.zeros((count, 0))
        if controls is not None and controls.size and groups > 1:
            self._mixes = _independent_mixes(controls)
        self.control_count = self._mixes.shape[1]
        if self.control_count:
            starts = [part[0] for part in np.array_split(self._groups, min(groups, _FOLDS))]
            self._folds = folds = _folds(self._mixes, starts)
            sums = np.add.reduceat(self._mixes, starts)
            pulls = np.einsum("fab,fb->fa", folds.inverses, sums) / count
            levels = np.einsum("fa,fa->f", folds.centres, pulls)
            # A scenario's weight moves with the slopes of every fold but its own.
            others = pulls.sum(axis=0) - pulls, levels.sum() - levels
            for rows, pull, level in zip(folds.rows, *others, strict=True):
                self.weights[rows] -= self._mixes[rows] @ pull - level

    def mean(self, values: Floats) -> float:
        """The estimate alone. `values` has one number for each scenario."""
        return float(values[0] + (self.weights * (values - values[0])).sum())

    def scores(self, values: Floats) -> Floats:
        """Each group's contribution to the error of the mean: their norm is the standard error.

        For two runs on the same random numbers, the gap in scores gives the error of their gap.
        """
        centred = values - values[0]
        corrected = centred - self._explained(centred) if self.control_count else centred
        by_group = np.add.reduceat(corrected - corrected.mean(), self._groups)
        return by_group * self._scale / len(values)

    def estimate(self, values: Floats) -> Estimate:
        """The mean of `values`, one for each scenario, and its standard error."""
        return Estimate(self.mean(values), float(np.sqrt((self.scores(values) ** 2).sum())))

    @_on_one_thread()
    def _explained(self, values: Floats) -> Floats:
        """What the controls explain of each value, with the slopes of the other folds."""
        folds, mixes = self._folds, self._mixes
        products = np.array([values[rows] @ mixes[rows] for rows in folds.rows])
        sums = np.add.reduceat(values, [rows.start for rows in folds.rows])
        outside = products.sum(axis=0) - products - folds.centres * (sums.sum() - sums)[:, None]
        slopes = np.einsum("fab,fb->fa", folds.inverses, outside)
        return np.concatenate([mixes[r] @ s for r, s in zip(folds.rows, slopes, strict=True)])


class _Folds(NamedTuple):
    """Runs of scenarios, with what is needed to fit each one's slopes on all the other scenarios.

    By fold: `rows` are its own. `centres` has the mean of the controls outside it, and `inverses`
    the inverse of their scatter matrix there (the sums of products of their gaps to that mean).
    """

    rows: list[slice]
    centres: Floats
    inverses: Floats


def _folds(mixes: Floats, starts: list[int]) -> _Folds:
    """Cut the scenarios at `starts`. Each scatter is the whole one less the fold's own part."""
    count, mean = len(mixes), mixes.mean(axis=0)
    rows = [slice(*ends) for ends in pairwise([*starts, count])]
    own = np.array([gaps.T @ gaps for gaps in (mixes[each] - mean for each in rows)])
    inside = np.diff(starts, append=count)[:, None]
    shifts = (inside * mean - np.add.reduceat(mixes, starts)) / (count - inside)
    recentring = np.einsum("fa,fb->fab", (count - inside) * shifts, shifts)
    sizes, axes = np.linalg.eigh(own.sum(axis=0) - own - recentring)
    sizes[sizes <= _RANK_TOLERANCE] = np.inf  # a control may vary in one fold alone
    return _Folds(rows, mean + shifts, (axes / sizes[:, None]) @ axes.transpose(0, 2, 1))


def _independent_mixes(controls: Floats) -> Floats:
    """Replace the controls by uncorrelated combinations, each with a sum of squared gaps of 1.

    Constant and redundant controls drop out, so that the regression is well conditioned.
    """
    # The R of a QR factorisation of the centred controls has their sums of products, in few rows.
    # It is built a slice at a time, so that the controls are never copied whole.
    mean, triangle = controls.mean(axis=0), controls[:0]
    for start in range(0, len(controls), _SLICE):
        rows = controls[start : start + _SLICE] - mean
        triangle = np.asarray(np.linalg.qr(np.vstack([triangle, rows]), mode="r"))
    spreads = np.linalg.norm(triangle, axis=0) / np.sqrt(len(controls))
    varying = spreads > _RANK_TOLERANCE * max(spreads.max(), controls.max(), -controls.min())
    if not varying.any():
        return controls[:, :0]
    scaled = triangle[:, varying] / spreads[varying]
    _, sizes, directions = np.linalg.svd(scaled, full_matrices=False)
    kept = sizes > _RANK_TOLERANCE * sizes[0]
    mixing = np.zeros((controls.shape[1], kept.sum()))
    mixing[varying] = directions[kept].T / sizes[kept] / spreads[varying, None]
    return controls @ mixing
