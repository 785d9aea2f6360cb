"""Standard errors of any statistic of a history, by leaving out one stretch of it at a time."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from datetime import date

import numpy as np

from assumptions.support.arrays import Floats
from esg.history.series import DatedSeries

# From changes shaped (change, column, 2) and the step in years, to named figures.
Statistic = Callable[[Floats, float], Mapping[str, float]]

_MOST_STRETCHES = 50


@dataclass(frozen=True)
class Parameter:
    """An estimate, and the changes from `start` to `end` that it rests on."""

    value: float
    standard_error: float
    changes: int
    start: date
    end: date


def jackknife(series: DatedSeries, statistic: Statistic) -> dict[str, Parameter]:
    """Whole stretches are left out, so the error allows for fat tails and for short memory.

    A figure that the history cannot give has a value or an error that is not finite.
    """
    changes, step = series.changes, series.step
    count = min(_MOST_STRETCHES, round(len(changes) ** (2 / 3)))
    stretches = np.array_split(np.arange(len(changes)), count)
    used = np.flatnonzero(series.regular)
    span = len(changes), series.dates[used[0]].item(), series.dates[used[-1] + 1].item()
    with np.errstate(all="ignore"):
        parts = [statistic(np.delete(changes, left_out, axis=0), step) for left_out in stretches]
        return {
            name: Parameter(
                float(value),
                float(np.std([part[name] for part in parts]) * (count - 1) ** 0.5),
                *span,
            )
            for name, value in statistic(changes, step).items()
        }
