"""A history: dated values at a regular step, read from a file or a frame."""

from __future__ import annotations

import os
from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from assumptions.support.arrays import Flags, Floats
from assumptions.support.errors import InputError, suggest
from assumptions.support.notices import Notice
from assumptions.support.ranges import INTEREST_RATE, POSITIVE, Range
from assumptions.tables import Day, InputTable, Number, TableSource, header_of, read_table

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
    file: Path | None = None

    @property
    def step(self) -> float:
        """In years. Trading days count alike, so the step of a daily history is their mean."""
        return float(np.diff(self.dates).astype(float)[self.regular].mean() / DAYS_A_YEAR)

    @property
    def changes(self) -> Floats:
        """Shaped (change, column, 2): the values before and after each regular step."""
        return np.stack([self.values[:-1], self.values[1:]], axis=-1)[self.regular]


def read_index(given: object, name: str, window: Window) -> DatedSeries:
    """The logarithm of an index."""
    index = _read(given, name, POSITIVE, window)
    return replace(index, values=np.log(index.values))


def read_rate(given: object, name: str, window: Window, tenor: float) -> DatedSeries:
    """Continuous rates, from simple ones up to a year and annual ones beyond."""
    rate, period = _read(given, name, INTEREST_RATE, window), min(tenor, 1)
    return replace(rate, values=np.log1p(rate.values * period) / period)


def _read(given: object, name: str, accepted: Range, window: Window) -> DatedSeries:
    """`given` is a frame, a file, or FILE:COLUMN."""
    column = ""
    if isinstance(given, str | os.PathLike) and not os.path.exists(given):  # noqa: PTH110
        file, _, after = os.fspath(given).rpartition(":")
        if len(file) > 1:  # one letter is a Windows drive
            given, column = file, after
    try:
        source = TableSource.of(given, key=name)
    except InputError as error:
        raise InputError(name, *error.problems[0][1:]) from None
    others = [found for found in header_of(source) if found.lower() != "date"]
    chosen = [found for found in others if found.lower() == column.lower() or not column]
    if column and not chosen:
        raise InputError(source.label, f"there is no column '{column}'", suggest(column, others))
    if len(chosen) != 1:
        mend = f"Keep a date column and one other, or write FILE:COLUMN ({', '.join(others)})."
        raise InputError(source.label, f"it has {len(others)} columns besides 'date'", mend)
    columns = [Day("date", required=True), Number("value", accepted, required=True, blank=True)]
    table = read_table(replace(source, mapping={"value": chosen[0]}), columns)
    table.refuse_repeats("date")
    series = _within(table, Notice("history.column", file=source.label, column=chosen[0]), window)
    return replace(series, file=source.path)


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
        fault = f"it comes {days[short[0]]:.0f} days after the last, where {usual:.0f} is usual"
        mend = "Keep one frequency throughout, or choose a window that has one."
        raise InputError(table.place(order[short[0] + 1], "date"), fault, mend)
    regular = days <= max(1.5 * usual, _WEEK)
    warnings: tuple[Notice, ...] = ()
    if (gaps := np.flatnonzero(~regular)).size:
        more = Notice("history.more_gaps", count=len(gaps) - 1) if len(gaps) > 1 else ""
        start, end = dates[gaps[0]].item(), dates[gaps[0] + 1].item()
        fault = Notice("history.gap", start=start, end=end, more=more)
        if not window.skip_gaps:
            mend = "Fill it in, choose a window with --from and --to, or pass --skip-gaps."
            raise InputError(label, fault, mend)
        warnings = (Notice("history.gaps_left_out", series=label, gap=fault),)
    _require_enough(label, int(regular.sum()))
    if np.ptp(values[order]) == 0:
        raise InputError(label, "it never changes in the window", "Choose another window.")
    return DatedSeries(label, dates, values[order, None], regular, warnings)


def _require_enough(label: str, changes: int) -> None:
    if changes < FEWEST_CHANGES:
        fault = f"too few points: {max(changes, 0)} changes, where {FEWEST_CHANGES} are needed"
        raise InputError(label, fault, "Give a longer history or a wider window.")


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
        fault = f"they share {regular.sum()} changes, where {FEWEST_CHANGES} are needed"
        mend = "Give histories that overlap, with dates within a week of each other."
        raise InputError(label, fault, mend)
    return replace(grid, label=label, values=values, regular=regular, warnings=())
