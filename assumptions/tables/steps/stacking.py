"""The tables of several files as one."""

from __future__ import annotations

from collections.abc import Callable, Sequence

import numpy as np

from assumptions.support.errors import InputError, Problem, raise_if_any
from assumptions.support.notices import Notice
from assumptions.tables.columns import Column
from assumptions.tables.source import TableSource
from assumptions.tables.table import InputTable, Part
from assumptions.tables.values.names import as_key


def stacked(
    source: TableSource, read: Callable[[TableSource], InputTable], columns: Sequence[Column]
) -> InputTable:
    """Read each file of a list, and put their rows one after another."""
    tables, problems = [], list[Problem]()
    for file in source.each():
        try:
            tables.append(read(file))
        except InputError as error:
            problems += error.problems
    raise_if_any(problems)
    files = [(f.path, f.sheet, f.member, f.layout) for f in source.each() if f.path]
    if any(files.count(file) > 1 for file in files):
        raise InputError.of(source.label, "layout.file_twice")
    given = frozenset().union(*(table.given for table in tables))
    warnings = [warning for table in tables for warning in table.warnings]
    for column in (c for c in columns if c.name in given and not c.blank):
        for table in (table for table in tables if column.name not in table.given):
            figures = {"name": column.name, "key": as_key("constants", {column.name: "..."})}
            if column.default in ("", None) or column.default != column.default:
                problems.append(Problem.of(table.label, "layout.absent_in_one", **figures))
            else:
                said = Notice("layout.default_in_one", default=column.default, **figures)
                warnings.append(Notice("common.at", place=table.label, message=said))
    raise_if_any(problems)
    offsets = np.cumsum([0, *(table.rows.max() for table in tables[:-1])]).tolist()
    pairs = list(zip(offsets, tables, strict=True))
    return InputTable(
        source.label,
        np.concatenate([table.rows + offset for offset, table in pairs]),
        {name: np.concatenate([table[name] for table in tables]) for name in tables[0].columns},
        given,
        tuple(warnings),
        {name: header for table in tables[::-1] for name, header in table.headers.items()},
        tuple(Part(offset, table.label, table.headers) for offset, table in pairs),
        tables[0].splits,
        frozenset().union(*(table.clues for table in tables)),
    )
