"""Correcting the proxy by nested runs on scenarios that it was not fitted on, most in the tail.

The nested values are not put in place of the proxy's: their noise would widen the tail. Their gaps
to the proxy are averaged by rank, which takes the noise out. What is left of the gaps, less the
noise that each run measures on itself, is the spread that the proxy misses, and is added back.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy import special

from alm.outlook.capital.noisy import Scores
from assumptions.support.arrays import Flags, Floats, Integers

# Scenarios are placed by the normal score of their rank under the proxy. Widths are in that unit.
_FOCUS, _SHOULDER, _STEP = 0.15, 0.65, 1.2
_FEWEST_IN_A_PIECE = 5


class Checks(NamedTuple):
    """For each scenario that was revalued: its normal score, proxy value and nested value.

    `noise` is the variance of the nested value.
    """

    scores: Floats
    proxy: Floats
    nested: Floats
    noise: Floats

    def misfit(self, rows: Flags) -> float:
        """The proxy's root mean square error on some of them, net of their inner noise."""
        excess = ((self.nested - self.proxy) ** 2 - self.noise)[rows]
        return float(np.sqrt(max(excess.mean(), 0)))


def inner_means(sets: Floats) -> tuple[Floats, Floats]:
    """Each scenario's nested value and its variance, from `sets[scenario, independent set]`."""
    return sets.mean(axis=1), sets.var(axis=1, ddof=1) / sets.shape[1]


def normal_scores(count: int) -> Floats:
    """By rank."""
    return np.asarray(special.ndtri((np.arange(count) + 0.5) / count))


def near_tail(scores: Floats, level: float) -> Flags:
    return np.abs(scores - special.ndtri(level)) <= _SHOULDER


def local_misfit(values: Floats, residuals: Floats, rows: Integers) -> float:
    """How far the proxy may be off around some scenarios, where each has only its own path.

    It is the mean of what the fit left on their neighbours, and no less than that mean's error:
    a smaller misfit could not have been seen.
    """
    order = np.argsort(values, kind="stable")
    level = (np.flatnonzero(np.isin(order, rows)).mean() + 0.5) / len(values)
    left = residuals[np.union1d(order[near_tail(normal_scores(len(values)), level)], rows)]
    return float(max(abs(left.mean()), left.std() / np.sqrt(len(left))))


class Plan(NamedTuple):
    """The ranks to revalue, and the normal scores at which the correction may bend."""

    ranks: Integers
    knots: Floats


def plan_revaluation(count: int, level: float, others: Sequence[float], points: int) -> Plan:
    """Spread `points` over all the ranks, most around `level`, then below it and at `others`."""
    end, centre = float(-special.ndtri(0.5 / count)), float(special.ndtri(level))
    foci = [centre, *(float(special.ndtri(each)) for each in others if 0 < each < 1)]
    wanted = [focus + way * _FOCUS for focus in foci for way in (-1, 1)]
    wanted += foci[1:]  # ruin may fall just where a guarantee puts a kink in own funds
    wanted += [centre - _SHOULDER, *np.arange(centre + _SHOULDER, end - _STEP / 2, _STEP)]
    knots = [-end, end]
    for knot in wanted:
        if abs(knot) < end and min(abs(knot - each) for each in knots) > 0.9 * _FOCUS:
            knots.append(knot)
    edges = np.sort(knots)
    low, high = edges[:-1], edges[1:]

    def holds(focus: float) -> Flags:
        return (low <= focus) & (focus < high)

    shares = 0.3 + 0.7 * (high <= centre) + 6.0 * holds(centre)
    shares += 0.7 * near_tail((low + high) / 2, level) + sum(
        1.0 * holds(x + way) for x in foci[1:] for way in (-0.01, 0.01)
    )
    spare = points - _FEWEST_IN_A_PIECE * len(shares)
    taken = np.rint(np.cumsum(shares) / shares.sum() * spare).astype(int)
    sizes = _FEWEST_IN_A_PIECE + np.diff(taken, prepend=0)
    pieces = [
        start + (stop - start) * (np.arange(size) + 0.5) / size
        for start, stop, size in zip(low, high, sizes, strict=True)
    ]
    scores = np.concatenate(pieces)
    return Plan(np.minimum(special.ndtr(scores) * count, count - 1).astype(int), edges)


@dataclass(frozen=True)
class Correction:
    """The mean gap to the proxy, as a broken line in the normal score, and the variance about it.

    `pulls[knot, point]` and `variance_pulls[point]` are each revalued scenario's part in their
    errors, of which `inner_share` is due to inner noise. `misfits[piece]` is the spread about each
    piece of the line, net of that noise.
    """

    knots: Floats
    heights: Floats
    variance: float
    pulls: Floats
    variance_pulls: Floats
    inner_share: float
    misfits: Floats

    @staticmethod
    def fit(checks: Checks, knots: Floats, level: float) -> Correction:
        basis, gaps = _hats(knots, checks.scores), checks.nested - checks.proxy
        weights = np.linalg.pinv(basis.T)
        heights = weights @ gaps
        leverage = np.einsum("kp,kp->p", basis, weights)
        left = (gaps - heights @ basis) / np.sqrt(np.maximum(1 - leverage, 0.01))
        tail = near_tail(checks.scores, level)
        excess = left**2 - checks.noise
        variance, total = float(excess[tail].mean()), float((left[tail] ** 2).mean())
        share = min(float(checks.noise[tail].mean()) / total, 1.0) if total else 1.0
        variance_pulls = tail * (excess - variance) / tail.sum()
        pieces = _pieces(knots, checks.scores)
        sums, counts = (np.bincount(pieces, each, len(knots) - 1) for each in (excess, None))
        misfits = np.sqrt(np.maximum(sums, 0) / np.maximum(counts, 1))
        pulls = weights * left
        return Correction(knots, heights, max(variance, 0), pulls, variance_pulls, share, misfits)

    def __call__(self, scores: Floats) -> Floats:
        return np.interp(scores, self.knots, self.heights)

    def scores(self, at: Floats, slope_in_variance: float) -> Scores:
        """The error of its mean over the normal scores `at`."""
        pulls = _hats(self.knots, at).mean(axis=1) @ self.pulls
        pulls = pulls + slope_in_variance * self.variance_pulls
        share, piece = self.inner_share, _pieces(self.knots, np.median(at, keepdims=True))
        # At one point of a long piece, a bend that the line misses does not average out.
        width = float(np.diff(self.knots)[piece[0]])
        bend = self.misfits[piece] * (width > max(_SHOULDER, 2 * np.ptp(at)))
        return {
            "inner": pulls * np.sqrt(share),
            "proxy.misfit": pulls * np.sqrt(1 - share),
            "proxy.bend": bend,
        }


def _pieces(knots: Floats, scores: Floats) -> Integers:
    return np.searchsorted(knots[1:-1], scores)


def _hats(knots: Floats, scores: Floats) -> Floats:
    return np.array([np.interp(scores, knots, unit) for unit in np.eye(len(knots))])
