"""A history: dated values at a regular step, read from a file or a frame."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from assumptions.support.arrays import Flags, Floats
from assumptions.support.errors import InputError
from assumptions.support.notices import Notice
from assumptions.support.ranges import INTEREST_RATE, POSITIVE, Range
from assumptions.tables import InputTable
from esg.history.files import Hints, read_history

FEWEST_CHANGES = 12
DAYS_A_YEAR = 365.25
# Markets close for up to a week, and a month's first fixing falls within a week of its eve.
_WEEK = 7


@dataclass(frozen=True)
class Window:
    """The dates to use, ends included, and whether changes across a gap may be left out."""

    start: date | None = None
    end: date | None = None
    skip_gaps: bool = False


@dataclass(frozen=True)
class DatedSeries:
    """`values` is shaped (date, column). `regular` marks the changes that span one step."""

    label: str
    dates: NDArray[np.datetime64]
    values: Floats
    regular: Flags
    warnings: tuple[Notice, ...] = ()
    files: tuple[Path, ...] = ()

    @property
    def step(self) -> float:
        """In years. Trading days count alike, so the step of a daily history is their mean."""
        return float(np.diff(self.dates).astype(float)[self.regular].mean() / DAYS_A_YEAR)

    @property
    def changes(self) -> Floats:
        """Shaped (change, column, 2): the values before and after each regular step."""
        return np.stack([self.values[:-1], self.values[1:]], axis=-1)[self.regular]


def read_index(given: object, name: str, window: Window, hints: Hints) -> DatedSeries:
    """The logarithm of an index."""
    index = _read(given, name, POSITIVE, window, hints)
    return replace(index, values=np.log(index.values))


def read_rate(given: object, name: str, window: Window, tenor: float, hints: Hints) -> DatedSeries:
    """Continuous rates, from simple ones up to a year and annual ones beyond."""
    rate, period = _read(given, name, INTEREST_RATE, window, hints), min(tenor, 1)
    return replace(rate, values=np.log1p(rate.values * period) / period)


def _read(given: object, name: str, accepted: Range, window: Window, hints: Hints) -> DatedSeries:
    table, source, warnings = read_history(given, name, accepted, hints)
    label = Notice("history.column", file=source.label, column=table.headers["value"])
    series = _within(table, label, window)
    files = tuple(part.path for part in source.each() if part.path)
    return replace(series, files=files, warnings=(*warnings, *series.warnings))


def _within(table: InputTable, label: str, window: Window) -> DatedSeries:
    dates, values = table["date"], table["value"]
    kept = ~np.isnan(values)
    kept &= dates >= np.datetime64(window.start or date.min)
    kept &= dates <= np.datetime64(window.end or date.max)
    order = np.flatnonzero(kept)[np.argsort(dates[kept])]
    _require_enough(label, len(order) - 1)
    dates, days = dates[order], np.diff(dates[order]).astype(float)
    usual = float(np.median(days))
    if (short := np.flatnonzero(days < usual / 2)).size:
        place = table.place(order[short[0] + 1], "date")
        raise InputError.of(place, "history.too_soon", days=days[short[0]], usual=usual)
    regular = days <= max(1.5 * usual, _WEEK)
    warnings: tuple[Notice, ...] = ()
    if (gaps := np.flatnonzero(~regular)).size:
        more = Notice("history.more_gaps", count=len(gaps) - 1) if len(gaps) > 1 else ""
        start, end = dates[gaps[0]].item(), dates[gaps[0] + 1].item()
        fault = Notice("history.gap", start=start, end=end, more=more)
        if not window.skip_gaps:
            raise InputError(label, fault, Notice("history.fill_the_gap"))
        warnings = (Notice("history.gaps_left_out", series=label, gap=fault),)
    _require_enough(label, int(regular.sum()))
    if np.ptp(values[order]) == 0:
        raise InputError.of(label, "history.constant")
    return DatedSeries(label, dates, values[order, None], regular, warnings)


def _require_enough(label: str, changes: int) -> None:
    if changes < FEWEST_CHANGES:
        raise InputError.of(label, "history.too_few", count=max(changes, 0), needed=FEWEST_CHANGES)


def side_by_side(histories: Sequence[DatedSeries]) -> DatedSeries:
    """The histories as columns, on the dates of the least frequent one.

    Each other history gives its nearest value, if it has one within a week and half a step.
    """
    grid = max(histories, key=lambda history: history.step)
    reach = min(_WEEK, grid.step * DAYS_A_YEAR / 2)
    days, columns = grid.dates.astype(float), []
    for history in histories:
        own = history.dates.astype(float)
        nearest = np.searchsorted((own[:-1] + own[1:]) / 2, days)
        near = np.abs(own[nearest] - days) <= reach
        columns.append(np.where(near, history.values[nearest, 0], np.nan))
    values = np.column_stack(columns)
    known = ~np.isnan(values).any(axis=1)
    regular = grid.regular & known[:-1] & known[1:]
    label = Notice("history.together", series=[history.label for history in histories])
    if regular.sum() < FEWEST_CHANGES:
        raise InputError.of(label, "history.no_overlap", count=regular.sum(), needed=FEWEST_CHANGES)
    return replace(grid, label=label, values=values, regular=regular, warnings=())
