"""What was read from each table, for users to tie to their ledger."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass


@dataclass(frozen=True)
class TableReading:
    """How one table was read, for `check` to show.

    `columns` gives the file's header for each column; rows count as in a spreadsheet.
    `effects` says what the study's keys and the file's own clues did to the cells.
    """

    file: str
    format: str
    sheet: str | None
    encoding: str | None
    separator: str | None
    decimal: str | None
    header_row: int
    rows: int
    totals_rows: tuple[int, ...]
    columns: Mapping[str, str]
    ignored: tuple[str, ...]
    absent: tuple[str, ...]
    totals: Mapping[str, float]
    effects: tuple[str, ...] = ()


_readings: ContextVar[list[TableReading] | None] = ContextVar("readings", default=None)


@contextmanager
def recorded_readings() -> Iterator[list[TableReading]]:
    """A list that fills with every table read inside the block, whoever reads it."""
    readings: list[TableReading] = []
    token = _readings.set(readings)
    try:
        yield readings
    finally:
        _readings.reset(token)


def record(reading: TableReading) -> None:
    readings = _readings.get()
    if readings is not None:
        key = (reading.file, reading.columns, reading.effects)
        readings[:] = [*(r for r in readings if (r.file, r.columns, r.effects) != key), reading]
