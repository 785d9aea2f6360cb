"""Estimates that carry their sampling error through differences and ratios of several runs."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from alm.valuation.results import Valuation
from assumptions.support.arrays import Floats
from esg.sampling.estimator import Estimate


@dataclass(frozen=True)
class Sampled:
    """`scores` are each group of scenarios' share of the error, as in `Estimator.scores`."""

    value: float
    scores: Floats
    group_size: int

    @staticmethod
    def of(result: Valuation, name: str, group_size: int) -> Sampled:
        return Sampled(result.estimate(name).value, result.scores(name), group_size)

    @property
    def estimate(self) -> Estimate:
        return Estimate(self.value, float(np.linalg.norm(self.scores)))

    def __sub__(self, other: Sampled) -> Sampled:
        return self._mixed(self.value - other.value, 1, other, -1)

    def __add__(self, other: Sampled) -> Sampled:
        return self._mixed(self.value + other.value, 1, other, 1)

    def __mul__(self, factor: float) -> Sampled:
        return Sampled(self.value * factor, self.scores * factor, self.group_size)

    def __truediv__(self, other: Sampled) -> Sampled:
        ratio = self.value / other.value
        return self._mixed(ratio, 1 / other.value, other, -ratio / other.value)

    def _mixed(self, value: float, weight: float, other: Sampled, its_weight: float) -> Sampled:
        """A result whose error is `weight` times ours plus `its_weight` times the other's.

        Runs with groups of one size share their draws, so their errors add group by group; a longer
        run starts with the shorter one's groups. Runs with other group sizes count as independent.
        """
        ours, theirs = weight * self.scores, its_weight * other.scores
        if self.group_size != other.group_size:
            return Sampled(value, np.concatenate([ours, theirs]), 0)
        scores = np.zeros(max(len(ours), len(theirs)))
        scores[: len(ours)] += ours
        scores[: len(theirs)] += theirs
        return Sampled(value, scores, self.group_size)
