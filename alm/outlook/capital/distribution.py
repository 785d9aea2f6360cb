"""The figures of a sample of own funds in one year, each with its error."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Protocol

import numpy as np
from scipy import special

from alm.outlook.capital.noisy import Noisy, Scores
from assumptions.support.arrays import Floats, Integers
from esg.sampling.estimator import Estimator

# The error of the mean value of some scenarios. The number is the slope of the figure at hand in
# the variance that the values lack.
ValueScores = Callable[[Integers, float], Scores]
_NEIGHBOURS = 0.12  # the half-width of a neighbourhood, in normal scores


class Distribution(Protocol):
    @property
    def values(self) -> Floats: ...

    def quantile(self, level: float) -> Noisy: ...

    def mean_below(self, level: float) -> Noisy:
        """The mean of the lowest `level` of the values."""

    def share_below(self, amount: float) -> Noisy: ...


@dataclass(frozen=True)
class Sample:
    """Equally likely values. `value_scores` gives the error of the values themselves."""

    values: Floats
    estimator: Estimator
    value_scores: ValueScores = lambda rows, slope: {}

    @cached_property
    def order(self) -> Integers:
        return np.argsort(self.values, kind="stable")

    def near(self, level: float) -> Integers:
        """The scenarios around a quantile, in order: never fewer than five on each side."""
        count, score = len(self.values), special.ndtri(level)
        low, high = special.ndtr([score - _NEIGHBOURS, score + _NEIGHBOURS]) * count
        first, last = min(low, level * count - 5), max(high, level * count + 5)
        return self.order[max(int(first), 0) : math.ceil(last)]

    def quantile(self, level: float) -> Noisy:
        count, rows = len(self.values), self.near(level)
        place = min(max(level * count - 0.5, 0), count - 1)
        below, above = self.values[self.order[[math.floor(place), math.ceil(place)]]]
        value = float(below + (above - below) * (place % 1))
        slope = self._slope(rows)
        outer = -slope * self._share_scores(rows, value)
        return Noisy(value, {"outer": outer, **self.value_scores(rows, self._bend(level, slope))})

    def mean_below(self, level: float) -> Noisy:
        edge = self.quantile(level).value
        gaps = np.minimum(self.values - edge, 0) / level
        rows = self.order[: math.ceil(level * len(self.values))]
        own = self.value_scores(rows, self._bend(level, self._slope(self.near(level))))
        return Noisy(edge + float(gaps.mean()), {"outer": self.estimator.scores(gaps), **own})

    def share_below(self, amount: float) -> Noisy:
        count, is_below = len(self.values), self.values < amount
        level = min(max(float(is_below.mean()), 1 / count), 1 - 1 / count)
        rows = self.near(level)
        slope = self._slope(rows)
        own = Noisy(0.0, self.value_scores(rows, self._bend(level, slope)))
        # A sample cannot tell a probability to better than one scenario, even if it finds none.
        grain = np.array([1 / count if slope else 0.0])
        scores = {"outer": self.estimator.scores(is_below.astype(float)), "outer.grain": grain}
        is_inside = slope and is_below.any() and not is_below.all()
        return Noisy(float(is_below.mean()), scores) + own * (-1 / slope if is_inside else 0.0)

    def _slope(self, rows: Integers) -> float:
        """How fast the quantile rises with its level: 1 over the density."""
        rise = self.values[rows[-1]] - self.values[rows[0]]
        return float(rise * len(self.values) / max(len(rows) - 1, 1))

    def _share_scores(self, rows: Integers, value: float) -> Floats:
        """The error of the share of scenarios under a value.

        Stratified groups each hold almost the same number under a given value, and by chance
        exactly the same under some. So the variance is the mean of that at several values.
        """
        centre = self.estimator.scores((self.values < value).astype(float))
        edges = self.values[rows[np.linspace(0, len(rows) - 1, 9).astype(int)[2:-2]]]
        squares = [(self.estimator.scores((self.values < x) * 1.0) ** 2).sum() for x in edges]
        size = float(np.linalg.norm(centre))
        direction = centre / size if size else np.eye(len(centre))[0]
        return np.asarray(direction * np.sqrt(np.mean(squares)))

    @staticmethod
    def _bend(level: float, slope: float) -> float:
        """Noise of variance v on every value moves a quantile by this times v, in a normal tail."""
        score = float(special.ndtri(level))
        spread = slope * math.exp(-(score**2) / 2) / math.sqrt(2 * math.pi)
        return score / (2 * spread) if spread else 0.0


@dataclass(frozen=True)
class Nested:
    """Values that each come from inner paths, and the values from each half of those paths.

    Inner noise widens the distribution, by an amount that falls as 1 over the number of paths. So
    twice a figure, less the mean of that figure on each half, is free of that bias.
    """

    whole: Sample
    halves: tuple[Sample, Sample]

    @property
    def values(self) -> Floats:
        return self.whole.values

    def _unbiased(self, figure: Callable[[Sample], Noisy]) -> Noisy:
        first, second = map(figure, self.halves)
        return figure(self.whole) * 2 - (first + second) * 0.5

    def quantile(self, level: float) -> Noisy:
        return self._unbiased(lambda sample: sample.quantile(level))

    def mean_below(self, level: float) -> Noisy:
        return self._unbiased(lambda sample: sample.mean_below(level))

    def share_below(self, amount: float) -> Noisy:
        found = self._unbiased(lambda sample: sample.share_below(amount))
        return Noisy(min(max(found.value, 0.0), 1.0), found.scores)
