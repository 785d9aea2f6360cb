"""What is reported of scenarios but not tested, since no value of it is wrong in itself."""

from __future__ import annotations

from itertools import combinations

import numpy as np

from assumptions.support.arrays import Floats
from assumptions.support.notices import Notice
from esg.scenarios.names import series_name
from esg.scenarios.paths import Scenarios

EXPLOSIVE_RATE = 0.30


def pair_name(first: str, second: str) -> Notice:
    """Such as "rates and equity"."""
    return Notice("validation.point.pair", first=series_name(first), second=series_name(second))


class Observations:
    """Counts of extreme one-year rates, and the correlations that prices show."""

    def __init__(self) -> None:
        self._count = 0
        self._extremes: Floats = np.zeros(())
        self._sums: Floats = np.zeros(())
        self._products: Floats = np.zeros(())
        self._names: list[str] = []

    def add(self, paths: Scenarios) -> None:
        one_year = paths.zero_coupon[:, 1:, 1]
        extremes = np.stack([one_year > 1, one_year < 1 / (1 + EXPLOSIVE_RATE)])
        surprises = _surprises(paths)
        stacked = np.stack(list(surprises.values()))
        self._names, self._count = list(surprises), self._count + paths.count
        self._extremes = self._extremes + extremes.sum(axis=1)
        self._sums = self._sums + stacked.sum(axis=1)
        self._products = self._products + np.einsum("isy,jsy->ijy", stacked, stacked)

    @property
    def negative_rates(self) -> list[float]:
        """The share of scenarios, in years 1 to the horizon."""
        return (self._extremes[0] / self._count).tolist()

    @property
    def explosive_rates(self) -> list[float]:
        return (self._extremes[1] / self._count).tolist()

    @property
    def correlations(self) -> dict[Notice, float]:
        """The mean over the years of each year's correlation across scenarios."""
        means = self._sums / self._count
        covariances = self._products / self._count - means[:, None] * means
        found = {}
        for (i, first), (j, second) in combinations(enumerate(self._names), 2):
            moving = np.minimum(covariances[i, i], covariances[j, j]) > 1e-14
            if moving.any():
                by_year = covariances[i, j] / np.sqrt(covariances[i, i] * covariances[j, j])
                found[pair_name(first, second)] = float(by_year[moving].mean())
        return found


def _surprises(paths: Scenarios) -> dict[str, Floats]:
    """The one-year rate less its forward, and each index's log return above the one-year rate."""
    logs, found = np.log(paths.zero_coupon[..., :3]), {}
    if logs.shape[2] > 2:
        found["rates"] = (logs[..., 2] - logs[..., 1])[:, :-1] - logs[:, 1:, 1]
    for name, index in paths.indices.items():
        found[name] = np.diff(np.log(index), axis=1) + logs[:, :-1, 1]
    return found
