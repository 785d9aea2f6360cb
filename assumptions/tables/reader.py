"""Read a table whole, or list everything that is wrong with it."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import polars as pl
from numpy.typing import NDArray

from assumptions.support.errors import InputError, Problem, raise_if_any, suggest
from assumptions.support.notices import Notice
from assumptions.tables import body
from assumptions.tables.columns import Column, Number
from assumptions.tables.header import TableHeader, find_header, likely_header_row
from assumptions.tables.parsing import Parsed, parse_columns
from assumptions.tables.reading import TableReading, record
from assumptions.tables.source import TableSource
from assumptions.tables.table import ROWS_SHOWN, InputTable
from assumptions.tables.totals import find_totals
from assumptions.tables.values.names import listed, plain

NOT_A_SUM = (
    "this looks like a totals row, but is not the sum of the other rows",
    "Check that no row is missing from the table, then remove this one.",
)
MAYBE_A_SUM = (
    "this row reads as data, yet its amounts are the sums of other rows",
    "Remove it if it is a total; otherwise give it another name.",
)


def header_of(source: TableSource, hints: Sequence[Column] = ()) -> list[str]:
    """The names in the header as written, or as the study maps them.

    A column of such a name reads the cells under it. `hints` help to tell the header from a title.
    """
    cells = source.grid_for(hints).cells
    row = find_header(cells, hints, source.mapping, "").row if hints else likely_header_row(cells)
    mapped = {plain(theirs): ours for ours, theirs in source.mapping.items()}
    names = cells.row(row) if cells.width else ()
    return [mapped.get(plain(name), name) for name in names if name]


def read_table(source: TableSource, columns: Sequence[Column]) -> InputTable:
    """Read `source`, or raise one `InputError` that lists what is wrong with it."""
    grid, label = source.grid_for(columns), source.label
    header = find_header(grid.cells, columns, source.mapping, label)
    header, first_row = body.with_units_row(grid, header, columns)
    problems = [*header.problems, *body.unit_problems(header, columns, label)]
    if not header.matches:
        raise_if_any(problems)
        raise InputError(label, "has no known column", suggest("", [c.name for c in columns]))
    rows = body.filled_rows(grid, first_row)
    if not len(rows):
        raise InputError(label, "has no rows under its header", "Add at least one.", problems)

    unbroken = rows[-1] - rows[0] + 1 == len(rows)
    cells = grid.cells.slice(rows[0], len(rows)) if unbroken else grid.cells[rows]
    matched = [(c, header.matches[c.name]) for c in columns if c.name in header.matches]
    found = [(column, match, cells.to_series(match.position)) for column, match in matched]
    parsed, mark = parse_columns(found, grid, source.decimal)

    shown = [column for column in cells if column.count()]
    labels = [*shown[:2], *(texts for c, _, texts in found if not isinstance(c, Number))]
    labels = list({texts.name: texts for texts in labels}.values())
    totals, false_totals, either = find_totals(labels, list(parsed.values()))
    misshapen = body.misshapen(grid, header, rows) & ~totals & ~false_totals
    problems += body.shape_problems(grid, header, rows[misshapen], label)
    for flags, words in ((false_totals, NOT_A_SUM), (either, MAYBE_A_SUM)):
        problems += [Problem(f"{label}, row {r + 1}", *words) for r in rows[flags][:ROWS_SHOWN]]

    headers = {column.name: match.header for column, match in matched}
    every_row = InputTable(label, rows + 1, {}, frozenset(headers), headers=headers)
    checked = ~(totals | false_totals | misshapen)
    for column in columns:
        if column.name not in parsed:
            parsed[column.name] = _absent(column, len(rows))
    for name, change in source.changes:
        parsed[name] = _changed(parsed, name, change, label)
    for name, column_read in parsed.items():
        problems += _cell_problems(every_row, column_read, checked, name in headers)
    raise_if_any(problems)

    kept = ~totals if totals.any() else slice(None)
    values = {column.name: parsed[column.name].values[kept] for column in columns}
    ignored = _ignored(header, cells)
    unused = Notice("tables.unused_columns", columns=listed(ignored))
    warnings = [Notice("common.at", place=label, message=unused)] if ignored else []
    for name, column_read in parsed.items():
        for odd, text in column_read.remarks:
            warnings += every_row.remark(odd & ~totals, name, text)
    record(
        TableReading(
            file=label,
            format=grid.format,
            sheet=grid.sheet,
            encoding=grid.encoding,
            separator=grid.separator,
            decimal=mark,
            header_row=header.row + 1,
            rows=int((~totals).sum()),
            totals_rows=tuple((rows[totals] + 1).tolist()),
            columns=headers,
            ignored=tuple(ignored),
            absent=tuple(column.name for column in columns if column.name not in headers),
            totals=_sums([column for column, _ in matched], values),
        )
    )
    changed = {name for name, _ in source.changes if not np.isnan(values[name]).all()}
    given = every_row.given | changed
    return InputTable(label, every_row.rows[kept], values, given, tuple(warnings), headers)


def _absent(column: Column, length: int) -> Parsed:
    one = Parsed.of(column, pl.Series([None], dtype=pl.String))
    everywhere = np.ones(length, dtype=bool)
    return replace(one, values=one.values.repeat(length), accepted=everywhere, empty=everywhere)


def _changed(parsed: Mapping[str, Parsed], name: str, change: Any, label: str) -> Parsed:
    numbers = {key: p.column for key, p in parsed.items() if isinstance(p.column, Number)}
    if name not in numbers:
        raise InputError(label, f"has no number column '{name}' to change", suggest(name, numbers))
    before, limits = parsed[name], numbers[name].range
    values = np.broadcast_to(change(before.values.copy()), before.values.shape).astype(float)

    def complaint(index: int) -> tuple[str, str]:
        if before.wrong[index]:
            return before.complaint(index)
        moved = f"{before.values[index]:.12g} is changed to {values[index]:.12g}"
        return f"{moved}, which is not {limits.describe()}", "Make the change smaller."

    empty = before.empty & (np.isnan(before.values) | ~before.accepted & before.missing)
    return Parsed(before.column, values, limits.accepts(values) & ~before.wrong, empty, complaint)


def _cell_problems(table: InputTable, read: Parsed, checked: Any, given: bool) -> list[Problem]:
    name, wrong = read.column.name, np.flatnonzero(read.wrong & checked)
    problems = [Problem(table.place(i, name), *read.complaint(int(i))) for i in wrong[:ROWS_SHOWN]]
    problems += table.unshown(len(wrong), name)
    if given:
        problems += table.problems(read.missing & checked, name, "the cell is empty", "Fill it in.")
    return problems


def _ignored(header: TableHeader, cells: pl.DataFrame) -> list[str]:
    unused = [p for p in header.unused if header.names[p] or cells.to_series(p).count()]
    return [header.names[p] or Notice("tables.unnamed_column", number=p + 1) for p in unused]


def _sums(columns: Sequence[Column], values: Mapping[str, NDArray[Any]]) -> dict[str, float]:
    amounts = [c.name for c in columns if isinstance(c, Number) and c.range.high == math.inf]
    return {name: float(np.nansum(values[name])) for name in amounts}
