"""Valuations made one after another, under one progress bar."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

from alm.analysis.sensitivities import Position
from alm.projection.execution import Execution
from alm.valuation.results import Valuation
from alm.valuation.value import value_fund
from euroalm.variations.runs import Run

_TICKS = 100


@dataclass
class ValuationSeries:
    """`steps` is the number of runs and checks that the bar waits for, and `done` those made."""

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
