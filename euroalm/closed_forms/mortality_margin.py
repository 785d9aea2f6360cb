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
    """A year's death claims, as `death_claims` returns them.

    Attributes:
        mean: The expected claims.
        quantile: The claims that are not exceeded, at the level asked for.
        margin: The quantile's excess over the mean, as a share of the mean.

    Example:
        >>> from euroalm.closed_forms import death_claims
        >>> claims = death_claims(lives=10_000, death_rates=0.01, level=0.75)
        >>> round(claims.margin, 3)
        0.067
    """

    mean: float
    quantile: float

    @property
    def margin(self) -> float:
        """As a share of the mean."""
        return self.quantile / self.mean - 1

    def rate_with_premium(self, annual_rate: float) -> float:
        """Find the rate that discounts the quantile to what the mean is worth at a given rate.

        Args:
            annual_rate: The given rate, annually compounded.

        Returns:
            (1 + annual_rate) x quantile / mean - 1.

        Example:
            >>> round(Claims(mean=100, quantile=110).rate_with_premium(0.02), 3)
            0.122
        """
        return (1 + annual_rate) * (1 + self.margin) - 1


def death_claims(
    lives: ArrayLike, death_rates: ArrayLike, level: float, sums_assured: ArrayLike = 1.0
) -> Claims:
    """Give the mean and a quantile of a year's death claims, by the central limit theorem.

    Args:
        lives: The number of independent lives in each group.
        death_rates: Each group's probability of dying in the year.
        level: That of the quantile, such as 0.75.
        sums_assured: What is paid on a death in each group.

    Returns:
        The `Claims`: their mean, their quantile and the margin between the two.

    Example:
        >>> from euroalm.closed_forms import death_claims
        >>> claims = death_claims(lives=10_000, death_rates=0.01, level=0.75)
        >>> claims.mean, round(claims.quantile, 1)  # 100 + 0.6745 sqrt(99)
        (100.0, 106.7)
    """
    Range(1e-9, 1 - 1e-9, fraction=True).check(level, "level")
    counts, rates, sums = (np.asarray(x, dtype=float) for x in (lives, death_rates, sums_assured))
    for name, values, accepted in [("lives", counts, NON_NEGATIVE), ("death_rates", rates, SHARE)]:
        for value in values[~accepted.accepts(values)][:1]:
            raise InputError(name, *accepted.complaint(value))
    mean = float(np.sum(counts * rates * sums))
    deviation = math.sqrt(np.sum(counts * rates * (1 - rates) * sums**2))
    return Claims(mean, mean + float(special.ndtri(level)) * deviation)
