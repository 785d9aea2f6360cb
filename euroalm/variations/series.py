"""Valuations made one after another, under one progress bar."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

from alm.analysis.sensitivities.durations import Position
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
    _told: int = 0

    def value(self, run: Run) -> tuple[Valuation, Position]:
        result = value_fund(run.fund, run.source, Execution(self.threads, self.tell), run.warnings)
        self.advance()
        return result, Position.of(result, run.source.group_size)

    def advance(self) -> None:
        self.done += 1
        self.tell(0, 1)

    def tell(self, part: int, whole: int) -> None:
        """Report a part of the step in hand. The bar never goes back."""
        if self.progress:
            self._told = max(self._told, self.done * _TICKS + part * _TICKS // whole)
            self.progress(self._told, self.steps * _TICKS)
