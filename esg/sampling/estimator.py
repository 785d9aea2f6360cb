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
        self._folds: list[_Fold] = []
        self._mixes = np.zeros((count, 0))
        if controls is not None and controls.size and groups > 1:
            self._mixes = _independent_mixes(controls)
        self.control_count = self._mixes.shape[1]
        if self.control_count:
            starts = [part[0] for part in np.array_split(self._groups, min(groups, _FOLDS))]
            self._folds = _folds(self._mixes, starts)
        for rows, centre, inverse in self._folds:
            pull = inverse @ self._mixes[rows].sum(axis=0) / count
            shares = self._mixes @ pull - centre @ pull
            shares[rows] = 0
            self.weights -= shares

    @_on_one_thread()
    def scores(self, values: Floats) -> Floats:
        """Each group's contribution to the error of the mean: their norm is the standard error.

        For two runs on the same random numbers, the gap in scores gives the error of their gap.
        """
        centred = values - values[0]
        corrected, products, total = centred.copy(), centred @ self._mixes, centred.sum()
        for rows, centre, inverse in self._folds:
            own, mixes = centred[rows], self._mixes[rows]
            slopes = inverse @ (products - own @ mixes - centre * (total - own.sum()))
            corrected[rows] -= mixes @ slopes
        by_group = np.add.reduceat(corrected - corrected.mean(), self._groups)
        return by_group * self._scale / len(values)

    @_on_one_thread()
    def estimate(self, values: Floats) -> Estimate:
        """The mean of `values`, one for each scenario, and its standard error."""
        mean = values[0] + self.weights @ (values - values[0])
        return Estimate(float(mean), float(np.linalg.norm(self.scores(values))))


class _Fold(NamedTuple):
    """A run of scenarios, with what is needed to fit its slopes on all the other scenarios.

    `rows` are the fold's own. `centre` is the mean of the controls outside it, and `inverse` the
    inverse of their scatter matrix there (the sums of products of their gaps to `centre`).
    """

    rows: slice
    centre: Floats
    inverse: Floats


def _folds(mixes: Floats, starts: list[int]) -> list[_Fold]:
    """Cut the scenarios at `starts`. Each scatter is the whole one less the fold's own part."""
    count, mean, found = len(mixes), mixes.mean(axis=0), []
    scatter = mixes.T @ mixes - count * np.outer(mean, mean)
    for start, end in pairwise([*starts, count]):
        own, others = mixes[start:end] - mean, count - (end - start)
        shift = -own.sum(axis=0) / others
        sizes, axes = np.linalg.eigh(scatter - own.T @ own - others * np.outer(shift, shift))
        seen = sizes > _RANK_TOLERANCE  # a control may vary in this fold alone
        inverse = (axes[:, seen] / sizes[seen]) @ axes[:, seen].T
        found.append(_Fold(slice(start, end), mean + shift, inverse))
    return found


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
