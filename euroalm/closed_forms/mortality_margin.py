"""The risk margin of a year's death cover that is not fully pooled (course, 5.3)."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from assumptions.support.errors import InputError
from assumptions.support.ranges import NON_NEGATIVE, SHARE, Range


class Claims(NamedTuple):
    mean: float
    quantile: float

    @property
    def margin(self) -> float:
        """As a share of the mean."""
        return self.quantile / self.mean - 1

    def rate_with_premium(self, annual_rate: float) -> float:
        """The rate that discounts the quantile to what the mean is worth at `annual_rate`."""
        return (1 + annual_rate) * (1 + self.margin) - 1


def death_claims(
    lives: ArrayLike, death_rates: ArrayLike, level: float, sums_assured: ArrayLike = 1.0
) -> Claims:
    """By the central limit theorem, for groups of independent lives."""
    Range(1e-9, 1 - 1e-9, fraction=True).check(level, "level")
    counts, rates, sums = (np.asarray(x, dtype=float) for x in (lives, death_rates, sums_assured))
    for name, values, accepted in [("lives", counts, NON_NEGATIVE), ("death_rates", rates, SHARE)]:
        for value in values[~accepted.accepts(values)][:1]:
            raise InputError(name, *accepted.complaint(value))
    mean = float(np.sum(counts * rates * sums))
    deviation = math.sqrt(np.sum(counts * rates * (1 - rates) * sums**2))
    return Claims(mean, mean + float(special.ndtri(level)) * deviation)
