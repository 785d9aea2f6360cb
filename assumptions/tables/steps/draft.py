"""A table on its way from cells to columns, with all that the steps have found so far."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import polars as pl

from assumptions.support.arrays import Flags, Integers
from assumptions.support.errors import Problem, suggest
from assumptions.support.notices import Notice
from assumptions.tables.columns import Column, Number, Years
from assumptions.tables.grid import CellGrid
from assumptions.tables.headers.header import TableHeader
from assumptions.tables.headers.matching import Match
from assumptions.tables.source import TableSource
from assumptions.tables.steps.parsing import Parsed
from assumptions.tables.values.names import plain
from assumptions.tables.values.units import split_unit, unit_named

REREAD = ("clues.meanings.read_as", "clues.dates.read_as_sas")
USUAL_UNITS = ("%", "‰", "bp", "k€", "m€", "mois", "months")


@dataclass
class Draft:
    """`rows` are the grid's rows still in the table, and `cells` their cells.

    `texts` and then `parsed` have each column that is read. `notes` are the lines under the table.
    `effects` say what each key or clue did, for `check`.
    """

    source: TableSource
    grid: CellGrid
    columns: Sequence[Column]
    header: TableHeader
    matches: dict[str, Match]
    problems: list[Problem]
    rows: Integers = field(default_factory=lambda: np.zeros(0, dtype=int))
    cells: pl.DataFrame = field(default_factory=pl.DataFrame)
    texts: dict[str, pl.Series] = field(default_factory=dict)
    parsed: dict[str, Parsed] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    warnings: list[Notice] = field(default_factory=list)
    effects: list[Notice] = field(default_factory=list)

    @property
    def label(self) -> str:
        return self.source.label

    def column(self, name: str) -> Column | None:
        return next((column for column in self.columns if column.name == name), None)

    def numbers(self) -> list[tuple[Number, Match]]:
        """The number columns that stand in the file."""
        found = [(c, self.matches.get(c.name)) for c in self.columns if isinstance(c, Number)]
        return [(column, m) for column, m in found if m and m.position is not None]

    def clues(self) -> frozenset[str]:
        """What was read beyond plain headers, by which a correction tells whom it concerns."""
        scaled = [m for m in self.matches.values() if (u := unit_named(m.unit)) and u.is_scaled]
        unusual = (m.unit not in USUAL_UNITS or m.unit != split_unit(m.header)[1] for m in scaled)
        found = {
            "units": self.grid.has_units_in_formats or any(unusual),
            "merges": bool(self.grid.merges),
            "headers": any(match.by_clue for match in self.matches.values())
            or any(warning.code in REREAD for warning in self.warnings),
        }
        return frozenset(name for name, is_found in found.items() if is_found)

    def set_rows(self, rows: Integers) -> None:
        unbroken = len(rows) and rows[-1] - rows[0] + 1 == len(rows)
        self.rows = rows
        self.cells = (
            self.grid.cells.slice(rows[0], len(rows)) if unbroken else self.grid.cells[rows]
        )

    def keep(self, kept: Flags) -> None:
        self.set_rows(self.rows[kept])

    def named(self, key: str, name: str) -> list[str]:
        """The columns that an entry of `values` or `units` names, by our name or by the file's."""
        ours = [c.name for c in self.columns if _is_called(c, name) and c.name in self.matches]
        positions = self.header.positions(name)
        if not (ours or positions):
            self.refuse_unknown(key, name)
        return ours or [n for n, match in self.matches.items() if match.position in positions]

    def refuse_unknown(self, key: str, name: str) -> None:
        suggestion = suggest(name, filter(None, self.header.names))
        self.refuse("layout.no_such_column", key=key, name=name, suggestion=suggestion)

    def refuse(self, entry: str, /, header: str | None = None, **figures: Any) -> None:
        self.problems.append(Problem.of(self.place(header), entry, **figures))

    def warn(self, message: Notice, header: str | None = None) -> None:
        self.warnings.append(Notice("common.at", place=self.place(header), message=message))

    def place(self, header: str | None) -> str:
        if header is None:
            return self.label
        return Notice(
            "tables.within", whole=self.label, part=Notice("common.column", header=header)
        )

    def row_place(self, row: int) -> Notice:
        return Notice("tables.row", file=self.label, row=int(row) + self.grid.first_row)


def _is_called(column: Column, name: str) -> bool:
    names = [column.name, *([column.dates.name] if isinstance(column, Years) else [])]
    return plain(name) in map(plain, names)
