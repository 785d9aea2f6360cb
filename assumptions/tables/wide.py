"""Tables with one key down the side and another across the top."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from assumptions.support.errors import InputError
from assumptions.tables.columns import Column, Number
from assumptions.tables.header import find_header
from assumptions.tables.reader import read_table
from assumptions.tables.source import TableSource
from assumptions.tables.table import InputTable


def survey(source: TableSource, columns: Sequence[Column]) -> tuple[set[str], list[str]]:
    """Which of `columns` the table has, and its other headers."""
    header = find_header(source.grid_for(columns).cells, columns, source.mapping, source.label)
    return set(header.matches), [name for p in header.unused if (name := header.names[p])]


def read_wide(
    source: TableSource,
    keys: Sequence[Column],
    across: str,
    labels: Mapping[str, Any],
    value: Number,
) -> InputTable:
    """One row for each filled cell under `labels`, which map headers to values of `across`."""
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
        raise InputError(wide.label, "has no value in its cells", "Add at least one.")
    tops = list(labels.values())
    columns = {key.name: wide[key.name][rows] for key in keys}
    columns[across] = np.array(tops, dtype=object if isinstance(tops[0], str) else float)[places]
    columns[value.name] = values[rows, places]
    given = (wide.given - labels.keys()) | {across, value.name}
    return replace(wide, rows=wide.rows[rows], columns=columns, given=given)
