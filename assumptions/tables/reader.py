"""Match a table's header to the expected columns, and read every cell."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np
import polars as pl
from numpy.typing import NDArray

from assumptions.errors import InputError, Problem, nearest, raise_if_any
from assumptions.tables.columns import Column
from assumptions.tables.source import TableSource
from assumptions.tables.table import ROWS_SHOWN, Table

# A header this close to an absent column is a misspelling: ignoring it would switch a rule off.
MISSPELLING = 0.85


def header_of(source: TableSource) -> list[str]:
    """The names in the header, as written. A column of that name reads the cells under it."""
    return [name.strip() for name in source.cells.row(0) if name and name.strip()]


def read_table(source: TableSource, columns: Sequence[Column]) -> Table:
    """Read `source`, or raise one `InputError` that lists what is wrong with it."""
    cells = source.cells.select(pl.all().str.strip_chars().replace("", None))
    header = [(name or "").lower() for name in cells.row(0)] if cells.width else []
    aliases = {a.lower(): c.name for c in columns if c.name not in header for a in c.aliases}
    header = [aliases.get(name, name) for name in header]
    ignored = _check_header(source.label, header, columns)
    filled = ~cells.select(pl.all_horizontal(pl.all().is_null())).to_series().to_numpy()
    filled[0] = False
    body = cells.filter(filled)
    if body.is_empty():
        raise InputError(source.label, "has no rows under its header", "Add at least one.")

    values: dict[str, NDArray[Any]] = {}
    given = frozenset(column.name for column in columns if column.name in header)
    warnings = [f"{source.label}: columns not used: {', '.join(ignored)}."] if ignored else []
    table = Table(source.label, np.flatnonzero(filled) + 1, values, given, tuple(warnings))
    problems = []
    for column in columns:
        if column.name in given:
            texts = body.to_series(header.index(column.name))
            values[column.name], accepted = column.parse(texts)
            problems += _cell_problems(table, column, texts, accepted)
        else:
            values[column.name], _ = column.parse(
                pl.repeat(None, len(body), dtype=pl.String, eager=True)
            )
    raise_if_any(problems)
    return table


def _check_header(label: str, header: list[str], columns: Sequence[Column]) -> list[str]:
    """Refuse a missing, misspelt or repeated column; return the names that are not used."""
    known = [column.name for column in columns]
    ignored = [name for name in header if name not in known]
    problems = []
    for column in columns:
        if header.count(column.name) > 1:
            problems.append(Problem(label, f"column '{column.name}' appears twice", "Keep one."))
        elif column.name not in header:
            near = nearest(column.name, ignored, MISSPELLING)
            if near or column.required:
                found = f"Add it; the header has: {', '.join(header)}."
                mend = f"Rename '{near}' to '{column.name}', or remove it." if near else found
                problems.append(Problem(label, f"there is no column '{column.name}'", mend))
    raise_if_any(problems)
    return [name or "(no name)" for name in ignored]


def _cell_problems(table: Table, column: Column, texts: pl.Series, accepted: Any) -> list[Problem]:
    empty = texts.is_null().to_numpy()
    wrong = np.flatnonzero(~accepted & ~empty)
    problems = [
        Problem(table.place(index, column.name), *column.complaint(texts[int(index)]))
        for index in wrong[:ROWS_SHOWN]
    ]
    problems += table.unshown(len(wrong), column.name)
    if not column.blank:
        problems += table.problems(empty, column.name, "the cell is empty", "Fill it in.")
    return problems
