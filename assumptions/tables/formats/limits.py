"""How large a table may be. Each limit is tested before the work that it bounds."""

from __future__ import annotations

from assumptions.support.errors import InputError
from assumptions.support.memory import require_memory
from assumptions.support.notices import Notice

MAX_BYTES = 2_000_000_000
MAX_ROWS = 20_000_000
MAX_COLUMNS = 16_384
MAX_CELLS = 200_000_000
BYTES_A_CELL = 40  # at the peak of reading and checking a clean file


def check_size(label: str, size: int, what: str = "bytes") -> None:
    _check(label, size, MAX_BYTES, what)
    require_memory(size, label, Notice("machine.smaller_table"))


def check_shape(label: str, rows: int, columns: int = 1) -> None:
    _check(label, rows, MAX_ROWS, "rows")
    _check(label, columns, MAX_COLUMNS, "columns")
    _check(label, rows * columns, MAX_CELLS, "cells")
    require_memory(BYTES_A_CELL * rows * columns, label, Notice("machine.smaller_table"))


def _check(label: str, found: int, limit: int, what: str) -> None:
    if found > limit:
        counted = Notice(f"formats.counted.{what}")
        raise InputError.of(label, "formats.too_large", found=found, what=counted, limit=limit)
