"""What was read from each table, for users to tie to their ledger."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from typing import Any, TypeVar

T = TypeVar("T")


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


class Memory:
    """What one source has been read as, so that the copies of a study do not read it again."""

    def __init__(self) -> None:
        self._known: dict[Hashable, tuple[Any, list[TableReading]]] = {}

    def once(
        self, key: Hashable, read: Callable[[], T], keep: Callable[[T], bool] = lambda _: True
    ) -> T:
        """What `read` gave the first time. Its tables are recorded again, as if read now."""
        result: T
        readings: list[TableReading] = []
        try:
            if known := self._known.get(key):
                result, readings = known
            else:
                with recorded_readings() as readings:
                    result = read()
                if keep(result):
                    self._known[key] = result, readings
            return result
        finally:
            for reading in readings:
                record(reading)
