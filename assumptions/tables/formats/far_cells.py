"""Cells far from a sheet's table. The workbook library would fill the whole rectangle to them."""

from __future__ import annotations

import re
from collections import Counter
from functools import cache

from assumptions.support.errors import InputError
from assumptions.tables.formats.limits import check_shape

CELL = rb'<(?:\w+:)?c (?=[^>]*?\br="([A-Z]+)(\d+)")'
FILLED = re.compile(CELL + rb"[^>]*[^/]>")
SMALL_SHEET = 1_000_000
LARGEST_SPARSE_SHEET = 10_000_000
# A rectangle with this many places for each of its cells is mostly empty.
SPARSE = 20
WIDEST_GAPS = (1000, 100)
MOST_STRAYS = 20


@cache
def column_index(letters: bytes) -> int:
    return sum((letter - 64) * 26**place for place, letter in enumerate(reversed(letters))) - 1


def without_far_cells(sheet: bytes, label: str) -> tuple[bytes, list[str]]:
    """A sheet's XML without its few stray cells, and their names."""
    last = re.match(rb'[^>]*?r="(\d+)"', sheet[sheet.rfind(b"row r=") :][:200])
    columns = 18_278 if re.search(rb' r="[A-Z]{3}', sheet) else 702
    columns = columns if re.search(rb' r="[A-Z]{2}', sheet) else 26
    if last and int(last[1]) * columns < max(SMALL_SHEET, SPARSE * sheet.count(b"</v>")):
        return sheet, []
    cells = {(int(row), column_index(name) + 1): name + row for name, row in FILLED.findall(sheet)}
    if _area(list(cells)) < max(SMALL_SHEET, SPARSE * len(cells)):
        return sheet, []
    rows, columns = (_last_near({c[axis] for c in cells}, WIDEST_GAPS[axis]) for axis in (0, 1))
    far = [cell for cell in cells if cell[0] > rows or cell[1] > columns]
    # Two cells on one far row may be data.
    abreast = Counter(row for row, _ in far if row > rows)
    strays = far if len(far) <= MOST_STRAYS and max(abreast.values(), default=1) == 1 else []
    kept = list(cells.keys() - set(strays))
    if _area(kept) > max(LARGEST_SPARSE_SHEET, SPARSE * len(kept)):
        raise InputError.of(label, "formats.far_cells", cell=cells[max(far or kept)].decode())
    check_shape(label, *map(max, zip(*kept, strict=True)))
    for cell in strays:
        sheet = re.sub(rb'(?s)<(?:\w+:)?c [^>]*?\br="%b".*?</(?:\w+:)?c>' % cells[cell], b"", sheet)
    return sheet, [cells[cell].decode() for cell in strays]


def check_open_document(content: bytes, label: str) -> None:
    """Refuse an .ods file whose repeated empty rows and cells lead to a far one."""
    row = column = rows = columns = filled = 0
    for kind, keys in re.findall(rb"<table:(?:covered-)?table(-row|-cell| )([^>]*)>", content):
        repeated = re.search(rb'-repeated="(\d+)"', keys)
        count = int(repeated[1]) if repeated else 1
        if kind == b" ":
            row = 0
        elif kind == b"-row":
            row, column = row + count, 0
        else:
            column += count
            if b"value-type" in keys:
                rows, columns, filled = max(rows, row), max(columns, column), filled + 1
    if rows * columns > max(LARGEST_SPARSE_SHEET, SPARSE * filled):
        raise InputError.of(label, "formats.far_cells", cell=f"R{rows}C{columns}")


def _area(cells: list[tuple[int, int]]) -> int:
    return max(row for row, _ in cells) * max(column for _, column in cells) if cells else 0


def _last_near(numbers: set[int], gap: int) -> int:
    ordered = sorted(numbers)
    steps = zip(ordered, ordered[1:], strict=False)  # noqa: RUF007
    return next((this for this, following in steps if following - this > gap), ordered[-1])
