"""Whether means over scenarios are what they should be, at many dates at once."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy import special

from assumptions.support.arrays import Floats
from assumptions.support.notices import Notice
from esg.sampling.running_mean import RunningMean

# A band is trusted while the skewness of the mean, that of a scenario over root n, is below this.
MOST_SKEWNESS = 0.15
ROUNDING = 1e-6
_EXCEEDANCES = 100  # enough to find the critical value to about 0.03


@dataclass(frozen=True)
class Sample:
    """One test's `values`, shaped (scenario, point), whose means should be `expected`.

    `slack` is a gap that is accepted whatever the sampling error. `size` is a positive factor of
    the values, such as the deflator: the spread of its logarithm tells how skewed they are.
    `rare_value` widens the band where all scenarios agree so far, as for an option that none
    exercises: it is what one rare scenario could add.
    """

    name: Notice
    labels: Sequence[Notice]
    values: Floats
    expected: Floats | float
    slack: Floats | float = ROUNDING
    size: Floats | float = 1.0
    rare_value: Floats | float = 0.0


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
        self._first = first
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

    def judge(self, level: float) -> list[BandOutcome]:
        """Bands that a correct sample leaves, anywhere in any test, with a chance of `level`."""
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

        correlation = (covariance / np.outer(spread, spread))[banded][:, banded]
        normal = critical_value(correlation, level)
        critical = -special.stdtrit(max(count - 1, 1), special.ndtr(-normal))
        # Never under the plain error: Sobol's sets are too few to be trusted this far in the tail.
        error = np.maximum(np.sqrt(variance / max(count - 1, 1)), self._grouped.standard_error)
        expected, slack, rare = (
            _joined(self._first, field)[0] for field in ("expected", "slack", "rare_value")
        )
        slack = slack + ~varies * rare * normal**2 / count
        low = expected + error * _unskewed(-critical, np.where(banded, skew, 0)) - slack
        high = expected + error * _unskewed(critical, np.where(banded, skew, 0)) + slack
        # An uneven deflator can put an option's whole value on paths that no sample reaches.
        unreached = np.isfinite(variance) & (lognormal_skew > MOST_SKEWNESS)
        columns = expected, self._origin + mean, error, low, high, banded | ~(varies | unreached)
        rows = zip(*(column.tolist() for column in columns), strict=True)
        return [
            BandOutcome(sample.name, tuple(Point(label, *next(rows)) for label in sample.labels))
            for sample in self._first
        ]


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


def _unskewed(quantile: float, skew: Floats) -> Floats:
    """The t statistic that Hall's (1992) transform takes to this quantile of a symmetric law."""
    shifted = quantile - skew / 6
    root = np.cbrt(1 + skew * shifted)
    return 3 * shifted / (root**2 + root + 1)
