"""The rows under a header, and what may be wrong with their shape."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import polars as pl

from assumptions.support.arrays import Flags, Integers
from assumptions.support.errors import Problem
from assumptions.tables.columns import WHAT_IT_HOLDS, Column, Number
from assumptions.tables.grid import CellGrid
from assumptions.tables.header import TableHeader, how_to_map
from assumptions.tables.table import ROWS_SHOWN
from assumptions.tables.values.units import unit_named


def with_units_row(
    grid: CellGrid, header: TableHeader, columns: Sequence[Column]
) -> tuple[TableHeader, int]:
    """The header, with the units of the next row if it holds only units; and the first data row."""
    below = grid.cells.slice(header.row + 1, 1).rows()
    numbers = {c.name for c in columns if isinstance(c, Number)} & header.matches.keys()
    cells = {name: below[0][header.matches[name].position] for name in numbers} if below else {}
    units = {name: cell for name, cell in cells.items() if cell}
    if not units or not all(map(unit_named, units.values())):
        return header, header.row + 1
    changed = {
        name: replace(match, unit=units[name], header=f"{match.header} ({units[name]})")
        for name, match in header.matches.items()
        if name in units and not match.unit
    }
    return replace(header, matches={**header.matches, **changed}), header.row + 2


def unit_problems(header: TableHeader, columns: Sequence[Column], label: str) -> list[Problem]:
    """Refuse a header's unknown or unsuitable unit: ignored, it could be off by a thousand."""
    problems = []
    for column in columns:
        match = header.matches.get(column.name)
        if not (match and match.unit and isinstance(column, Number)) or match.dated:
            continue
        unit, place = unit_named(match.unit), f"{label}, column '{match.header}'"
        if unit and not unit.suits(column.unit):
            held = WHAT_IT_HOLDS[column.unit.quantity or "amount"]
            fault = f"'{match.unit}' is not a unit of '{column.name}', which holds {held}"
            problems.append(Problem(place, fault, "Fix the header."))
        elif not unit and not re.fullmatch(r"[\d/.-]{10}|[jd]{2}/mm/[ay]{4}", match.unit):
            mend = "Write €, k€, M€, %, ‰, bp, years or months. To read the cells as they stand, "
            mend += how_to_map(column, match.header)
            problems.append(Problem(place, f"'{match.unit}' is not a known unit", mend))
    return problems


def filled_rows(grid: CellGrid, first: int) -> Integers:
    filled = grid.cells.select(pl.any_horizontal(pl.all().is_not_null())).to_series().to_numpy()
    return first + np.flatnonzero(filled[first:])


def misshapen(grid: CellGrid, header: TableHeader, rows: Integers) -> Flags:
    """Refuse rows of a text file with too few or too many cells, as their columns have shifted."""
    if grid.widths is None:
        return np.zeros(len(rows), dtype=bool)
    named = max((p for p, name in enumerate(header.names) if name), default=0) + 1
    widths = grid.widths[rows]
    spilt = np.zeros(len(rows), dtype=bool)
    for column in grid.cells.get_columns()[grid.widths[header.row] :]:
        spilt |= column.is_not_null().to_numpy()[rows]
    # Some programs end every row with a separator; one longer row among others has slipped.
    usual = max(grid.widths[header.row], widths.min())
    odd_one = (widths > usual) | (widths > np.bincount(widths).argmax()) & (widths > named)
    return (widths < named) | spilt | odd_one & (grid.separator == ",")


def shape_problems(
    grid: CellGrid, header: TableHeader, wrong: Integers, label: str
) -> list[Problem]:
    if grid.widths is None:
        return []
    mend = "Give each row one cell a column, and put in quotes any cell that holds a separator."
    if grid.separator == ",":
        mend += " A decimal comma needs quotes, or semicolons between the columns."
    width = grid.widths[header.row]
    problems = [
        Problem(f"{label}, row {row + 1}", f"has {_cells(n)} where the header has {width}", mend)
        for row, n in zip(wrong[:ROWS_SHOWN], grid.widths[wrong], strict=False)
    ]
    if len(wrong) > ROWS_SHOWN:
        fault = f"{len(wrong) - ROWS_SHOWN:,} more rows have too few or too many cells"
        problems.append(Problem(label, fault, "Fix them too."))
    return problems


def _cells(count: int) -> str:
    return "1 cell" if count == 1 else f"{count} cells"
