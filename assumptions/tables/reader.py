"""Read a table whole, or list everything that is wrong with it."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import lru_cache
from typing import Any

import numpy as np
import polars as pl
from numpy.typing import NDArray

from assumptions.support.arrays import Flags
from assumptions.support.errors import InputError, Problem, raise_if_any, suggest
from assumptions.support.notices import Notice
from assumptions.tables.columns import Column, Number
from assumptions.tables.reading import TableReading, record
from assumptions.tables.source import TableSource
from assumptions.tables.steps import rows, stated, supplied
from assumptions.tables.steps.clues import codes
from assumptions.tables.steps.clues.day_counts import read_sas_days
from assumptions.tables.steps.clues.meanings import read_as_headed
from assumptions.tables.steps.clues.units import settle_units
from assumptions.tables.steps.clues.unused import report_unused
from assumptions.tables.steps.draft import Draft
from assumptions.tables.steps.faults import cell_problems
from assumptions.tables.steps.parsing import Parsed, changed, parse_columns
from assumptions.tables.steps.stacking import stacked
from assumptions.tables.steps.totals import find_totals
from assumptions.tables.table import ROWS_SHOWN, InputTable
from assumptions.tables.values.names import plain

ROWS_REMEMBERED = 10_000  # a longer table is not worth holding twice


def header_of(source: TableSource, hints: Sequence[Column] = ()) -> list[str]:
    """The names in the header as written, or as the study maps or supplies them.

    A column of such a name reads the cells under it. `hints` help to tell the header from a title.
    """
    source, grid = source.located(hints)
    header, layout = source.header_in(grid, hints), source.layout
    read = {match.position for match in header.matches.values()}
    aside = header.ignored | {p for name in layout.where for p in header.positions(name)} - read
    mapped = {plain(theirs): ours for ours, theirs in source.mapping.items()}
    names = [name for p, name in enumerate(header.names) if name and p not in aside]
    own = [name for name in layout.supplied if name not in names]
    return [mapped.get(plain(name), name) for name in names] + own


def read_table(source: TableSource, columns: Sequence[Column]) -> InputTable:
    """Read `source`, or raise one `InputError` that lists what is wrong with it."""
    table = source.memory.once(tuple(columns), lambda: _read(source, columns), _is_short)
    # Each caller has arrays of its own to write in.
    return table.take(np.arange(len(table))) if _is_short(table) else table


def _is_short(table: InputTable) -> bool:
    return len(table) <= ROWS_REMEMBERED


def _read(source: TableSource, columns: Sequence[Column]) -> InputTable:
    if source.parts:
        return stacked(source, lambda file: read_table(file, columns), columns)
    draft = _opened(source, columns)
    units_below = rows.units_row(draft)
    rows.take_filled_rows(draft, draft.header.row + 1 + bool(units_below))
    if not len(draft.rows):
        raise InputError(*Problem.of(draft.label, "rows.none"), draft.problems)
    rows.leave_out_notes(draft)
    rows.leave_out_repeated_headers(draft)
    stated.check_names(draft)
    stated.keep_rows(draft)
    rows.refuse_merged_amounts(draft)
    rows.warn_of_unseen_merges(draft)

    positions = {name: match.position for name, match in draft.matches.items()}
    draft.texts = {n: draft.cells.to_series(p) for n, p in positions.items() if p is not None}
    stated.recode(draft)
    codes.order_dates(draft)
    read_sas_days(draft)
    codes.read_cic_codes(draft)
    codes.warn_of_one_sex_code(draft)
    settle_units(draft, units_below)

    found = [
        (c, draft.matches[c.name], draft.texts[c.name]) for c in columns if c.name in draft.texts
    ]
    operands = supplied.operands(draft)
    draft.parsed, mark = parse_columns([*found, *operands], draft.grid, source.decimal)
    supplied.supply(draft)
    totals, empties, checked = _sort_rows(draft)
    read_as_headed(draft)
    headers = {name: match.header for name, match in draft.matches.items()}
    headers = {c.name: headers[c.name] for c in columns if c.name in headers}
    shown = headers | {column.name: match.header for column, match, _ in operands}
    every_row = InputTable(
        draft.label, draft.rows + draft.grid.first_row, {}, frozenset(headers), headers=shown
    )
    _check_cells(draft, every_row, checked)

    left_out = totals | empties
    kept = ~left_out if left_out.any() else slice(None)
    values = {column.name: draft.parsed[column.name].values[kept] for column in columns}
    if left_out.any():
        draft.cells = draft.cells.filter(~left_out)
    ignored, splits = report_unused(draft)
    for name, read in draft.parsed.items():
        for odd, text in read.remarks:
            draft.warnings += every_row.remark(odd & ~left_out, name, text)
    if empties.any():
        draft.warnings += every_row.remark(empties, "count", Notice("rows.empty_point"))
    record(
        TableReading(
            file=source.label,
            format=draft.grid.format,
            sheet=draft.grid.sheet,
            encoding=draft.grid.encoding,
            separator=draft.grid.separator,
            decimal=mark,
            header_row=draft.header.row + draft.grid.first_row,
            rows=int((~left_out).sum()),
            totals_rows=tuple(every_row.rows[totals].tolist()),
            columns=headers,
            ignored=tuple(ignored),
            absent=tuple(column.name for column in columns if column.name not in headers),
            totals=_sums([column for column in columns if column.name in headers], values),
            effects=tuple(draft.effects),
        )
    )
    given = every_row.given | {n for n, _ in source.changes if not np.isnan(values[n]).all()}
    warnings = tuple(dict.fromkeys(draft.warnings))
    return InputTable(
        draft.label,
        every_row.rows[kept],
        values,
        given,
        warnings,
        headers,
        (),
        splits,
        draft.clues(),
    )


def _opened(given: TableSource, columns: Sequence[Column]) -> Draft:
    source, grid = given.located(columns)
    header = source.header_in(grid, columns)
    draft = Draft(source, grid, columns, header, dict(header.matches), list(header.problems))
    if named := codes.class_from_name(draft):
        constants = {**source.layout.constants, "class": named}
        layout = source.layout.model_copy(update={"constants": constants})
        return replace(_opened(replace(source, layout=layout), columns), warnings=draft.warnings)
    if not header.score and not source.layout.computed:
        raise_if_any(draft.problems)
        suggestion = suggest("", [column.name for column in columns])
        raise InputError.of(draft.label, "tables.no_known_column", suggestion=suggestion)
    for remark in grid.remarks:
        draft.warn(remark)
    return draft


def _sort_rows(draft: Draft) -> tuple[Flags, Flags, Flags]:
    """The totals and the empty model points, which are left out, and the rows to check."""
    in_file = {n: m.position for n, m in draft.matches.items() if m.position is not None}
    worded = [p for name, p in in_file.items() if not isinstance(draft.column(name), Number)]
    filled = [p for p, column in enumerate(draft.cells) if column.count()]
    labels = [draft.cells.to_series(p) for p in dict.fromkeys([*filled[:2], *worded])]
    constants = {n for n, m in draft.matches.items() if m.header in draft.source.layout.constants}
    parsed = [read for name, read in draft.parsed.items() if name not in constants]
    totals, false_totals, either = find_totals(labels, parsed or list(draft.parsed.values()))
    misshapen = rows.misshapen(draft) & ~totals & ~false_totals
    draft.problems += rows.shape_problems(draft, draft.rows[misshapen])
    for flags, entry in ((false_totals, "rows.not_a_sum"), (either, "rows.maybe_a_sum")):
        places = map(draft.row_place, draft.rows[flags][:ROWS_SHOWN])
        draft.problems += [Problem.of(place, entry) for place in places]
    checked = ~(totals | false_totals | misshapen)
    faulty = np.logical_or.reduce([read.wrong | read.missing for read in draft.parsed.values()])
    empties = rows.empty_points(draft, faulty & checked)
    empties &= not (empties | totals).all()
    return totals, empties, checked & ~empties


def _check_cells(draft: Draft, every_row: InputTable, checked: Flags) -> None:
    """Fill the absent columns, make a sensitivity's changes, and raise every problem found."""
    parsed = draft.parsed
    for column in draft.columns:
        if column.name not in parsed:
            parsed[column.name] = _absent(column, len(draft.rows))
    for name, change in draft.source.changes:
        numbers = [column.name for column in draft.columns if isinstance(column, Number)]
        if name not in numbers:
            suggestion = suggest(name, numbers)
            raise InputError.of(draft.label, "tables.no_change", name=name, suggestion=suggestion)
        before = parsed[name].values
        values = np.broadcast_to(change(before.copy()), before.shape).astype(float)
        parsed[name] = changed(parsed[name], values, "cells.changed_too_far")
    for read in parsed.values():
        draft.problems += cell_problems(draft, every_row, read, checked)
    raise_if_any(list(dict.fromkeys(draft.problems)))


@lru_cache(maxsize=1024)
def _empty_cell(column: Column) -> Parsed:
    return Parsed.of(column, pl.Series([None], dtype=pl.String))


def _absent(column: Column, length: int) -> Parsed:
    one = _empty_cell(column)
    everywhere = np.ones(length, dtype=bool)
    return replace(
        one, values=one.values.repeat(length), accepted=everywhere, empty=everywhere, remarks=[]
    )


def _sums(columns: Sequence[Column], values: Mapping[str, NDArray[Any]]) -> dict[str, float]:
    numbers = [c for c in columns if isinstance(c, Number) and c.unit.quantity != "time"]
    amounts = [c.name for c in numbers if c.range.high == math.inf]
    return {name: float(np.nansum(values[name])) for name in amounts}
