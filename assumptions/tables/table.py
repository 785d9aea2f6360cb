"""A table once read: typed columns that still know the rows they came from."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

import numpy as np
import polars as pl
from numpy.typing import NDArray

from assumptions.support.arrays import Flags, Integers
from assumptions.support.errors import Problem, raise_if_any, worded
from assumptions.support.notices import Notice
from assumptions.tables.values.names import as_key

ROWS_SHOWN = 5


class Part(NamedTuple):
    """One file of a list. In the table, its rows are numbered on from `offset`."""

    offset: int
    label: str
    headers: Mapping[str, str]


@dataclass(frozen=True)
class InputTable:
    """A user's table, with typed columns and the row of the file that each value came from.

    `columns` has every known column, defaults included; `given` names those that were read.
    `splits` has the few values of each unused column that may tell stacked tables apart.
    `clues` says what was read beyond plain headers: "units", "merges" or "headers".
    """

    label: str
    rows: Integers
    columns: Mapping[str, NDArray[Any]]
    given: frozenset[str]
    warnings: tuple[Notice, ...] = ()
    headers: Mapping[str, str] = field(default_factory=dict)
    parts: tuple[Part, ...] = ()
    splits: Mapping[str, list[str]] = field(default_factory=dict)
    clues: frozenset[str] = frozenset()

    def __len__(self) -> int:
        return len(self.rows)

    def __getitem__(self, name: str) -> NDArray[Any]:
        return self.columns[name]

    def take(self, indices: Integers) -> InputTable:
        """These rows, in this order. One may come twice."""
        columns = {name: column[indices] for name, column in self.columns.items()}
        return replace(self, rows=self.rows[indices], columns=columns)

    def place(self, index: int, column: str) -> Notice:
        """Name a cell as the user sees it: by its spreadsheet row and its header in the file."""
        row = int(self.rows[index])
        parts = (Part(0, self.label, self.headers), *self.parts)
        part = next((part for part in reversed(parts) if part.offset < row), parts[0])
        named = self._named(column, part.headers)
        return Notice("common.cell", file=part.label, row=row - part.offset, column=named)

    def _named(self, column: str, headers: Mapping[str, str]) -> Notice:
        header = " ".join(headers.get(column, column).split())
        if column.lower() in header.lower():
            return Notice("common.column", header=header)
        return Notice("common.renamed_column", header=header, name=column)

    def missing(self, column: str, needed_by: str) -> list[Problem]:
        if column in self.given:
            return []
        return [Problem.of(self.label, "tables.missing_column", column=column, needed_by=needed_by)]

    def require(self, column: str, needed_by: str) -> None:
        raise_if_any(self.missing(column, needed_by))

    def problems(self, wrong: Flags, column: str, fault: str, mend: str) -> list[Problem]:
        """One problem for each of the first few wrong rows, then a count of the rest."""
        indices = np.flatnonzero(wrong)
        shown = [Problem(self.place(i, column), fault, mend) for i in indices[:ROWS_SHOWN]]
        return shown + self.unshown(len(indices), column)

    def unshown(self, count: int, column: str) -> list[Problem]:
        if count <= ROWS_SHOWN:
            return []
        place = Notice("tables.within", whole=self.label, part=self._named(column, self.headers))
        return [Problem.of(place, "cells.more_rows", count=count - ROWS_SHOWN)]

    def refuse(self, wrong: Flags, column: str, fault: str, mend: str) -> None:
        raise_if_any(self.problems(wrong, column, fault, mend))

    def repeats(self, *keys: str) -> Flags:
        """The rows whose `keys` are all those of an earlier row."""
        columns = {
            k: pl.Series(self[k], dtype=pl.String if self[k].dtype == object else None)
            for k in keys
        }
        first = pl.DataFrame(columns).select(pl.struct(pl.all()).is_first_distinct())
        return ~first.to_series().to_numpy()

    def refuse_repeats(self, *keys: str) -> None:
        repeated = self.repeats(*keys)
        fault, fix = worded("cells.repeated", keys=keys)
        if self.splits:
            header, values = next(iter(self.splits.items()))
            key = as_key("where", {header: values[0]})
            fix = Notice("cells.stacked", header=header, values=values, key=key)
        self.refuse(repeated, keys[0], fault, fix)

    def remark(self, odd: Flags, column: str, text: Notice) -> list[Notice]:
        """A warning that names the first odd row and counts the others, if there is one."""
        indices = np.flatnonzero(odd)
        if not len(indices):
            return []
        place, others = self.place(indices[0], column), len(indices) - 1
        if others:
            return [Notice("common.at_several", place=place, others=others, message=text)]
        return [Notice("common.at", place=place, message=text)]
