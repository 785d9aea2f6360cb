"""Scenarios that are drawn once and serve many runs."""

from __future__ import annotations

from dataclasses import replace
from functools import cache, cached_property
from typing import Any

import numpy as np

from esg.generator.rebased import Rebased
from esg.generator.simulation import Simulation
from esg.sampling.found_groups import found_groups_of
from esg.scenarios.paths import Scenarios, ScenarioSource

MOST_KEPT_NUMBERS = 25_000_000  # 200 MB
_ROUNDING = 1e-12
_COMPARED = 16  # scenarios


class KeptBlocks:
    """A run's source, which draws each block only once where all of them fit in memory."""

    def __init__(self, source: ScenarioSource, horizon: int, longest_tenor: int) -> None:
        self.curve, self.count, self.measure = source.curve, source.count, source.measure
        self.group_size, self.is_random = source.group_size, source.is_random
        self.is_martingale, self.found_groups = source.is_martingale, found_groups_of(source)
        self._source, self._sizes = source, (horizon, longest_tenor)
        self._kept = cache(source.block)

    def __reduce__(self) -> tuple[Any, ...]:
        """Another machine draws its own blocks."""
        return KeptBlocks, (self._source, *self._sizes)

    def block(self, number: int, horizon: int, longest_tenor: int) -> Scenarios:
        is_kept = (horizon, longest_tenor) == self._sizes and self._fits
        return (self._kept if is_kept else self._source.block)(number, horizon, longest_tenor)

    def standing_for(self, moved: ScenarioSource) -> ScenarioSource:
        """The cheapest source of the same scenarios as `moved`, which is ours on a new curve.

        In models such as Hull-White the curve only shifts the paths, so the kept ones can be moved
        onto it with no new draws. Comparing a few scenarios both ways tells whether that holds.
        """
        if moved is self._source:
            return self
        both = Rebased(self._few, moved.curve), _sample(moved)
        firsts = (each.block(0, *self._sizes).arrays() for each in both)
        pairs = zip(*firsts, strict=True)
        agree = all(np.allclose(a, b, rtol=_ROUNDING, atol=0, equal_nan=True) for a, b in pairs)
        return Rebased(self, moved.curve) if agree else moved

    @cached_property
    def _few(self) -> KeptBlocks:
        return KeptBlocks(_sample(self._source), *self._sizes)

    @cached_property
    def _fits(self) -> bool:
        first = self._kept(0, *self._sizes)
        numbers = sum(series.size for series in first.arrays())
        return numbers * self.count / first.count <= MOST_KEPT_NUMBERS


def _sample(source: ScenarioSource) -> ScenarioSource:
    if not isinstance(source, Simulation):
        return source
    return replace(source, count=min(source.count, _COMPARED), sampling="plain")
