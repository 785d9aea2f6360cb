"""Tables with one key down the side and another across the top."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from assumptions.support.errors import InputError
from assumptions.tables.columns import Column, Number
from assumptions.tables.reader import read_table
from assumptions.tables.source import TableSource
from assumptions.tables.steps.stacking import stacked
from assumptions.tables.table import InputTable


def survey(source: TableSource, columns: Sequence[Column]) -> tuple[set[str], list[str]]:
    """Which of `columns` the table has, and its other headers."""
    found, others = set[str](), list[str]()
    for file in source.each():
        page, grid = file.located(columns)
        header = page.header_in(grid, columns)
        found |= header.matches.keys()
        names = [name for p in header.unused if (name := header.names[p])]
        others += [name for name in names if name not in others]
    return found, others


def read_wide(
    source: TableSource,
    keys: Sequence[Column],
    across: str,
    labels: Mapping[str, Any],
    value: Number,
) -> InputTable:
    """One row for each filled cell under `labels`, which map headers to values of `across`."""
    if source.parts:

        def read(file: TableSource) -> InputTable:
            own = survey(file, keys)[1]
            present = {header: top for header, top in labels.items() if header in own}
            return read_wide(file, keys, across, present or labels, value)

        return stacked(source, read, keys)
    layout = source.layout
    spread = {
        key: {
            name: each for given, each in entries.items() for name in _cells(given, value, labels)
        }
        for key, entries in (("units", layout.units), ("values", layout.values))
    }
    renamed = layout.values.get(across, {})
    spread["values"].pop(across, None)
    source = replace(source, layout=layout.model_copy(update=spread))
    changes = [
        (header, change)
        for name, change in source.changes
        for header in (labels if name == value.name else [name])
    ]
    cells = [
        replace(value, name=header, required=True, blank=True, aliases=(), default=np.nan)
        for header in labels
    ]
    wide = read_table(replace(source, changes=tuple(changes)), [*keys, *cells])
    values = np.column_stack([wide[header] for header in labels])
    rows, places = np.nonzero(~np.isnan(values))
    if not len(rows):
        raise InputError.of(wide.label, "rows.no_value")
    tops = [type(top)(renamed.get(header, top)) for header, top in labels.items()]
    if across == "seniority" and layout.first_policy_year:
        tops = [top - 1 for top in tops]
        if min(tops) < 0:
            raise InputError.of(wide.label, "clues.meanings.before_first_year", old=min(tops) + 1)
    columns = {key.name: wide[key.name][rows] for key in keys}
    columns[across] = np.array(tops, dtype=object if isinstance(tops[0], str) else float)[places]
    columns[value.name] = values[rows, places]
    given = (wide.given - labels.keys()) | {across, value.name}
    return replace(wide, rows=wide.rows[rows], columns=columns, given=given)


def _cells(name: str, value: Number, labels: Mapping[str, Any]) -> list[str]:
    """A key that names the grid's value stands for each of its columns."""
    return list(labels) if name == value.name else [name]
