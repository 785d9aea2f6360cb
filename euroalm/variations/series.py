"""Valuations made one after another, under one progress bar."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cache
from typing import Any

from alm.execution import Execution
from alm.results import Valuation
from alm.sensitivities import Position
from alm.valuation import value_fund
from assumptions.errors import InputError, raise_if_any
from esg.scenarios import Scenarios, ScenarioSource
from euroalm.variations.runs import Run

_TICKS = 100
MOST_KEPT_NUMBERS = 25_000_000  # 200 MB


@dataclass
class Series:
    steps: int
    threads: int | None = None
    progress: Callable[[int, int], None] | None = None
    done: int = 0

    def value(self, run: Run) -> tuple[Valuation, Position]:
        result = value_fund(run.fund, run.source, Execution(self.threads, self._tell), run.warnings)
        self.advance()
        return result, Position.of(result, run.source.group_size)

    def advance(self) -> None:
        self.done += 1
        self._tell(0, 1)

    def _tell(self, blocks: int, of: int) -> None:
        if self.progress:
            self.progress(self.done * _TICKS + blocks * _TICKS // of, self.steps * _TICKS)


class KeptBlocks:
    """A run's source, which draws each block only once where all of them fit in memory."""

    def __init__(self, source: ScenarioSource, horizon: int, longest_tenor: int) -> None:
        self.curve, self.count, self.measure = source.curve, source.count, source.measure
        self.group_size, self.is_random = source.group_size, source.is_random
        self.is_martingale = source.is_martingale
        self._source, self._sizes, self._kept = (
            source,
            (horizon, longest_tenor),
            cache(source.block),
        )
        self._fits = source.count * (horizon + 1) * (longest_tenor + 8) <= MOST_KEPT_NUMBERS

    def __reduce__(self) -> tuple[Any, ...]:
        """Another machine draws its own blocks."""
        return KeptBlocks, (self._source, *self._sizes)

    def block(self, number: int, horizon: int, longest_tenor: int) -> Scenarios:
        is_kept = self._fits and (horizon, longest_tenor) == self._sizes
        return (self._kept if is_kept else self._source.block)(number, horizon, longest_tenor)


@contextmanager
def named(place: str) -> Iterator[None]:
    """Put `place` in front of the place of any bad input."""
    try:
        yield
        return
    except InputError as error:
        problems = [each._replace(place=f"{place}, {each.place}") for each in error.problems]
    raise_if_any(problems)
