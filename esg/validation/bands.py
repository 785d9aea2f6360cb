"""Whether means over scenarios are what they should be, at many dates at once."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy import special

from assumptions.arrays import Floats
from esg.estimator import RunningMean

# A band is trusted while the skewness of the mean, that of a scenario over root n, is below this.
MOST_SKEWNESS = 0.15
FEWEST_SCENARIOS = 20
ROUNDING = 1e-6


@dataclass(frozen=True)
class Sample:
    """One test's `values`, shaped (scenario, point), whose means should be `expected`.

    `slack` is a gap that is accepted whatever the sampling error. `size`, where given, is the
    positive quantity that can skew the values. `rare_value` is what a scenario may add to a point
    at which no scenario has yet differed from the others, such as an option never exercised.
    """

    name: str
    labels: Sequence[str]
    values: Floats
    expected: Floats | float
    slack: Floats | float = ROUNDING
    size: Floats | None = None
    rare_value: Floats | float = 0.0


class Point(NamedTuple):
    """`measured` should lie from `low` to `high`, where that band can be trusted."""

    label: str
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
class Outcome:
    """One test's verdict, and the points that it rests on."""

    name: str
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


class Tally:
    """Sums a test's samples a block at a time, so that memory does not grow with scenarios."""

    def __init__(self, first: Sample, group_size: int) -> None:
        self._first, self._group_size = first, group_size
        self._origin = first.values.mean(axis=0)
        self._grouped = RunningMean(group_size)
        self._sums = np.zeros((6, len(first.labels)))
        self._count = 0

    def add(self, sample: Sample) -> None:
        gaps = sample.values - self._origin
        squares, neighbours = gaps**2, gaps * np.roll(gaps, 1, axis=1)
        logs = 0 * gaps if sample.size is None else np.log(np.maximum(sample.size, 1e-300))
        terms = (gaps, squares, squares * gaps, neighbours, logs, logs**2)
        self._sums += [term.sum(axis=0) for term in terms]
        self._grouped.add(gaps)
        self._count += len(gaps)

    def judge(self, level: float) -> Outcome:
        """Bands that a correct sample leaves, anywhere, with a chance of about `level`."""
        sample, count = self._first, self._count
        mean, square, cube, neighbour, log, log_square = self._sums / count
        variance = np.maximum(square - mean**2, 0)
        varies = variance > 1e-20
        spread = np.sqrt(np.where(varies, variance, 1.0))
        skew = (cube - 3 * mean * variance - mean**3) / spread**3 * varies / np.sqrt(count)
        # A sample that missed the tail hides its own skewness; the spread of its logarithm cannot.
        growth = np.expm1(np.clip(log_square - log**2, 0, 50))
        lognormal_skew = (growth + 3) * np.sqrt(growth / count)
        is_mild = np.maximum(np.abs(skew), lognormal_skew) <= MOST_SKEWNESS
        measured = self._origin + mean
        trusted = (is_mild & (count >= FEWEST_SCENARIOS)) | ~varies | ~np.isfinite(measured)

        links = ((neighbour - mean * np.roll(mean, 1)) / (spread * np.roll(spread, 1)))[1:]
        at_risk = varies & trusted
        links = np.where(at_risk[:-1], links, 0.0)[np.flatnonzero(at_risk)[1:] - 1]
        normal = critical_value(links, level)
        critical = -special.stdtrit(max(count - 1, 1), special.ndtr(-normal))
        # The errors of Sobol's sets are too few and too skewed to narrow a band so far in its tail.
        error = np.maximum(np.sqrt(variance / max(count - 1, 1)), self._grouped.standard_error)
        slack = sample.slack + ~varies * sample.rare_value * critical**2 / count
        expected = sample.expected + np.zeros_like(mean)
        low = expected + error * _unskewed(-critical, skew * trusted) - slack
        high = expected + error * _unskewed(critical, skew * trusted) + slack
        columns = (each.tolist() for each in (expected, measured, error, low, high, trusted))
        return Outcome(sample.name, tuple(map(Point, sample.labels, *columns)))


def critical_value(links: Floats, level: float) -> float:
    """The c that no normal of a chain passes in size, but with a chance of at most `level`.

    `links` are the correlations of neighbours. The bound is Hunter's: the chance that the first
    is outside, plus those of leaving the band between each one and the next.
    """
    closeness = np.clip(np.abs(np.nan_to_num(links)), 0, 1)
    slopes = np.sqrt((1 - closeness) / (1 + closeness))
    low, high = 0.0, 10.0
    for _ in range(30):
        middle = (low + high) / 2
        chance = 2 * special.ndtr(-middle) + 4 * special.owens_t(middle, slopes).sum()
        low, high = (middle, high) if chance > level else (low, middle)
    return high


def _unskewed(quantile: float, skew: Floats) -> Floats:
    """The t statistic that Hall's (1992) transform takes to this quantile of a symmetric law."""
    shifted = quantile - skew / 6
    root = np.cbrt(1 + skew * shifted)
    return 3 * shifted / (root**2 + root + 1)
