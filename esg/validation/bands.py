"""Whether means over scenarios are what they should be, at many dates at once."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy import special

from assumptions.support.arrays import Flags, Floats
from assumptions.support.notices import Notice
from esg.sampling.estimator import student_widening
from esg.sampling.running_mean import RunningMean

# A band is trusted while the skewness of the mean, that of a scenario over root n, is below this.
MOST_SKEWNESS = 0.15
ROUNDING = 1e-6
_EXCEEDANCES = 50  # enough to find the critical value to about 0.04
# The spread between a few groups can be small by luck, and misses rare scenarios. So the error of
# dependent scenarios also holds the noise of this many independent ones.
_STRAY_SCENARIOS = 8
_MOST_GROUP_SKEWNESS = 0.25  # with these two, see benchmarks/validation_level.py


@dataclass(frozen=True)
class Sample:
    """One test's `values`, shaped (scenario, point), whose means should be `expected`.

    `slack` is a gap that is accepted whatever the sampling error. `size` is a positive factor of
    the values, such as the deflator: the spread of its logarithm tells how skewed they are.
    `rare_value` widens the band where all scenarios agree so far, as for an option that none
    exercises: it is what one rare scenario could add. `years` is how long a drift has had to
    build up in each point. A sample that `is_pooled` gets a larger share of the level.
    """

    name: Notice
    labels: Sequence[Notice]
    values: Floats
    expected: Floats | float
    slack: Floats | float = ROUNDING
    size: Floats | float = 1.0
    rare_value: Floats | float = 0.0
    years: Floats | float = 0.0
    is_pooled: bool = False


class Point(NamedTuple):
    """`measured` should lie from `low` to `high`, where that band can be trusted."""

    label: Notice
    expected: float
    measured: float
    standard_error: float
    low: float
    high: float
    trusted: bool

    @property
    def inside(self) -> bool:
        return self.low <= self.measured <= self.high

    @property
    def strain(self) -> float:
        """The gap as a share of the band on its side: above 1, it is outside."""
        edge = self.high if self.measured > self.expected else self.low
        share = abs(self.measured - self.expected) / abs(edge - self.expected)
        return share if np.isfinite(share) else np.inf


@dataclass(frozen=True)
class BandOutcome:
    """One test's verdict, and the points that it rests on."""

    name: Notice
    points: tuple[Point, ...]

    @property
    def tested(self) -> list[Point]:
        return [point for point in self.points if point.trusted]

    @property
    def passed(self) -> bool:
        return all(point.inside for point in self.tested)

    @property
    def worst(self) -> Point | None:
        return max(self.tested, key=lambda point: point.strain, default=None)


class BandTally:
    """Sums every test's samples a block at a time, so that memory does not grow with scenarios."""

    def __init__(self, first: Sequence[Sample], group_size: int) -> None:
        self._first, self._group_size = first, group_size
        self._origin = _joined(first, "values").mean(axis=0)
        self._grouped = RunningMean(group_size)
        self._sums = np.zeros((4, len(self._origin)))
        self._products = np.zeros((len(self._origin), len(self._origin)))
        self._count = 0

    def add(self, samples: Sequence[Sample]) -> None:
        gaps = _joined(samples, "values") - self._origin
        logs = np.log(np.maximum(_joined(samples, "size"), 1e-300))
        self._sums += [term.sum(axis=0) for term in (gaps, gaps * gaps * gaps, logs, logs**2)]
        self._products += gaps.T @ gaps
        self._grouped.add(gaps)
        self._count += len(gaps)

    def judge(self, level: float, drift_tolerance: float = 0.0) -> list[BandOutcome]:
        """Bands that a correct sample leaves, anywhere in any test, with a chance of `level`.

        A drift of up to `drift_tolerance` a year is accepted beside the sampling error.
        """
        count = self._count
        mean, cube, log, log_square = self._sums / count
        covariance = self._products / count - np.outer(mean, mean)
        variance = np.maximum(covariance.diagonal(), 0)
        varies = np.isfinite(variance) & (variance > 1e-20)
        spread = np.sqrt(np.where(varies, variance, 1.0))
        skew = (cube - 3 * mean * variance - mean**3) / spread**3 / np.sqrt(count)
        # A sample that missed the tail hides its own skewness; the spread of its logarithm cannot.
        growth = np.expm1(np.clip(log_square - log**2, 0, 50))
        lognormal_skew = (growth + 3) * np.sqrt(growth / count)
        banded = varies & (np.maximum(np.abs(skew), lognormal_skew) <= MOST_SKEWNESS)
        skew = np.where(banded, skew, 0)

        expected, slack, rare, years, pooled = (
            _joined(self._first, field)[0]
            for field in ("expected", "slack", "rare_value", "years", "is_pooled")
        )
        normal = self._critical_values(covariance / np.outer(spread, spread), banded, pooled, level)
        error, below, above = self._reach(np.sqrt(variance / max(count - 1, 1)), skew, normal)
        slack = slack + np.where(varies, drift_tolerance * years, rare * normal**2 / count)
        low, high = expected - below - slack, expected + above + slack
        # An uneven deflator can put an option's whole value on paths that no sample reaches.
        unreached = np.isfinite(variance) & (lognormal_skew > MOST_SKEWNESS)
        columns = expected, self._origin + mean, error, low, high, banded | ~(varies | unreached)
        rows = zip(*(column.tolist() for column in columns), strict=True)
        return [
            BandOutcome(sample.name, tuple(Point(label, *next(rows)) for label in sample.labels))
            for sample in self._first
        ]

    def _critical_values(
        self, correlation: Floats, banded: Flags, pooled: Floats, level: float
    ) -> Floats:
        """For each point. The few pooled points have half the level, and all the others half."""
        families = [family for family in (pooled > 0, pooled == 0) if family.any()]
        found, share = np.empty(len(banded)), level / len(families)
        for family in families:
            tested = family & banded
            if self._group_size == 1:
                found[family] = critical_value(correlation[tested][:, tested], share)
            else:  # Bonferroni's bound, as groups' means are not correlated as scenarios are
                found[family] = -special.ndtri(share / 2 / max(tested.sum(), 1))
        return found

    def _reach(self, plain: Floats, skew: Floats, normal: Floats) -> tuple[Floats, Floats, Floats]:
        """The means' standard errors, and how far chance may take them down and up.

        `plain` and `skew` are the errors and the skewness that independent scenarios would give.
        """
        count, groups = self._count, -(-self._count // self._group_size)
        grouped = self._grouped.standard_error / student_widening(groups, self._group_size)
        widest, critical = np.maximum(plain, grouped), _student(normal, count)
        below, above = -widest * _unskewed(-critical, skew), widest * _unskewed(critical, skew)
        if self._group_size == 1 or groups < 2:
            return widest, below, above
        error = np.sqrt(grouped**2 + plain**2 * _STRAY_SCENARIOS / count)
        # Sampling evens out the bulk of a law and not its tail, so what is left is more skewed.
        most = _MOST_GROUP_SKEWNESS / math.sqrt(groups)
        skew = np.clip(skew * (plain / np.maximum(error, 1e-300)) ** 3, -most, most)
        critical = _student(normal, groups)
        down = -_unskewed(-critical, np.maximum(skew, 0))
        up = _unskewed(critical, np.minimum(skew, 0))
        return error, np.minimum(below, error * down), np.minimum(above, error * up)


def _student(normal: Floats, count: int) -> Floats:
    """The same quantile for a mean whose error is estimated from `count` values."""
    return -special.stdtrit(max(count - 1, 1), special.ndtr(-normal))


def _joined(samples: Sequence[Sample], field: str) -> Floats:
    """One field of every sample side by side, shaped (scenario, point)."""
    return np.hstack([np.broadcast_to(getattr(each, field), each.values.shape) for each in samples])


def critical_value(correlation: Floats, level: float) -> float:
    """The threshold that the largest of some correlated |normals| exceeds with a chance of `level`.

    Dates and tests move together, so dividing the level among them would widen the bands too much.
    """
    size = len(correlation)
    if size < 2:
        return float(-special.ndtri(level / 2))
    mixing = np.linalg.cholesky(correlation + 1e-6 * np.eye(size)).T.astype(np.float32)
    generator = np.random.default_rng(0)
    largest = [
        np.abs(generator.standard_normal((1000, size), np.float32) @ mixing).max(axis=1)
        for _ in range(math.ceil(_EXCEEDANCES / level / 1000))
    ]
    return float(np.quantile(largest, 1 - level))


def _unskewed(quantile: Floats, skew: Floats) -> Floats:
    """The t statistic that Hall's (1992) transform takes to this quantile of a symmetric law."""
    shifted = quantile - skew / 6
    root = np.cbrt(1 + skew * shifted)
    return 3 * shifted / (root**2 + root + 1)
