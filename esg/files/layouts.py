"""Find a series in another generator's tables, whichever way they are laid out."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import KW_ONLY, dataclass
from functools import cache
from typing import NamedTuple

import numpy as np
import polars as pl

from assumptions.support.arrays import Floats, Integers
from assumptions.support.errors import InputError, suggest
from assumptions.support.notices import Notice
from assumptions.support.ranges import NON_NEGATIVE, Range
from assumptions.tables import Column, InputTable, Number, TableSource, Text, header_of, read_table
from assumptions.tables.preview import preview, with_layout
from assumptions.tables.values.names import plain
from assumptions.tables.values.units import WrittenUnit, split_unit, unit_named
from esg.files.file_settings import File, FileSettings, Variable, numbers_in
from esg.files.grid_headers import AddedHeader, number_in

_PER_ONE = {"fraction": 1, "percent": 100, "bp": 10_000}
_NAMES_SHOWN = 30


class Piece(NamedTuple):
    """Values of one column, as fractions, with the scenario, time and maturity of each.

    `rows` are their positions in `table`, by which an error names its place.
    """

    table: InputTable
    column: str
    rows: Integers
    values: Floats
    scenario: Floats
    time: Floats
    maturity: Floats
    source: TableSource

    def place(self, index: int) -> str:
        return self.table.place(int(self.rows[index]), self.column)

    def differences(self, index: int, other_row: int) -> dict[str, list[str]]:
        """The columns of words in which this value's row differs from another, with both cells."""
        if self.source.parts:
            return {}
        seen, grid = preview(self.source, ()), self.source.grid_for(())
        rows = self.table.rows[[self.rows[index], other_row]] - grid.first_row
        pairs = zip(seen.names, grid.cells[rows], strict=True)
        return {
            name: cells.to_list()
            for name, cells in pairs
            if name and cells.count() == cells.n_unique() == 2 and seen.labels(name)
        }


_ANY_LEVEL = Range(largest=1e100)  # a lognormal rate's cash account can pass any amount


@dataclass(frozen=True)
class _Value(Number):
    """Cells in the study's unit. One that carries its own % sign is not divided twice."""

    range: Range = _ANY_LEVEL
    _: KW_ONLY
    written_in: str = "fraction"

    @property
    def unit(self) -> WrittenUnit:
        return unit_named({"percent": "%", "bp": "bp"}.get(self.written_in, "")) or WrittenUnit(
            "rate"
        )


class Finder:
    """Finds each series' values in the tables. It reads each once, however many series it holds."""

    def __init__(self, settings: FileSettings) -> None:
        self._settings = settings
        self._read = cache(read_table)
        self._offered: dict[str, None] = {}
        self._used: set[str] = set()
        self._headed: dict[tuple[TableSource, float], tuple[TableSource, bool]] = {}
        self.warnings: list[Notice] = []

    @property
    def unused_names(self) -> list[str]:
        return [name for name in self._offered if name not in self._used]

    def pieces(self, key: str, variable: Variable) -> list[Piece]:
        files = variable.file or self._settings.file
        assert files is not None
        found = [piece for file in files.found for piece in self._in_file(file, key, variable)]
        if not found:
            place = Notice(
                "tables.within", whole=files.found[0].source.label, part=f"scenarios.{key}"
            )
            hint = suggest(variable.name or "", list(self._offered)[:_NAMES_SHOWN])
            raise InputError.of(
                place, "foreign.no_such_series", name=variable.name, suggestion=hint
            )
        return found

    def _in_file(self, file: File, key: str, variable: Variable) -> Iterator[Piece]:
        layout, is_headless = self._settings.layout, False
        if layout == "grid":
            file, is_headless = self._with_header(file, key)
        if variable.where:
            where = {**file.source.layout.where, **variable.where}
            file = file._replace(source=with_layout(file.source, where=where))
        source = file.source
        keys = self._key_columns(
            file, is_headless, by_name=bool(variable.name) and layout != "wide"
        )
        headers = self._value_headers(source, keys, variable)
        values = [_Value(h, required=True, blank=True, written_in=variable.unit) for h in headers]
        if not values:
            return
        table = self._read(source, (*keys.values(), *values))
        known = {role: table[column.name] for role, column in keys.items()}
        known.setdefault("scenario", np.arange(1.0, len(table) + 1))
        for rows, in_name in self._named_rows(known.pop("variable", None), variable, len(table)):
            for header, in_header in headers.items():
                filled = rows[~np.isnan(table[header][rows])]
                facts = {role: column[filled] for role, column in known.items()}
                facts |= {"maturity": np.nan} if "maturity" not in facts else {}
                facts |= {**file.numbers, **in_name, **in_header}
                if "across" in facts:  # a grid's header gives whichever of the two is lacking
                    facts["maturity" if "time" in facts else "time"] = facts.pop("across")
                if "time" not in facts:
                    raise InputError.of(source.label, "foreign.no_dates", key=key)
                spread = {role: np.broadcast_to(fact, filled.shape) for role, fact in facts.items()}
                fractions = table[header][filled] / _PER_ONE[variable.unit]
                if len(filled):
                    yield Piece(table, header, filled, fractions, **spread, source=source)

    def _with_header(self, file: File, key: str) -> tuple[File, bool]:
        """Columns with no header are dates from the valuation date on, or maturities from 1."""
        settings, is_curve = self._settings, "time" in file.numbers
        first = 1 if is_curve else settings.first_time
        if (file.source, first) not in self._headed:
            step = AddedHeader(first, settings.columns.scenario)
            source = file.source.reshaped(step)
            header_of(source)
            self._headed[file.source, first] = source, step.was_needed
            code = "foreign.maturities_from_one" if is_curve else "foreign.dates_from_start"
            if step.was_needed and not any(each.figures["key"] == key for each in self.warnings):
                self.warnings.append(Notice(code, file=source.label, key=key))
        source, is_headless = self._headed[file.source, first]
        return file._replace(source=source), is_headless

    def _key_columns(self, file: File, is_headless: bool, by_name: bool) -> dict[str, Column]:
        """The columns that identify a value: those the layout needs, and any others present."""
        names, is_grid = self._settings.columns, self._settings.layout == "grid"
        columns: dict[str, Column] = {
            "scenario": Number(names.scenario, Range(0, whole=True), required=True),
            "time": Number(names.time, NON_NEGATIVE, required=True, quantity="time"),
            "maturity": Number(names.maturity, NON_NEGATIVE, blank=True, quantity="time"),
        }
        present = {plain(split_unit(name)[0]) for name in header_of(file.source)}
        needed = set() if is_grid else {"scenario", "time"} - set(file.numbers)
        needed |= set() if is_headless else {"scenario"} & names.model_fields_set
        kept = {r: c for r, c in columns.items() if r in needed or plain(c.name) in present}
        return kept | ({"variable": Text(names.variable, required=True)} if by_name else {})

    def _value_headers(
        self, source: TableSource, keys: dict[str, Column], variable: Variable
    ) -> dict[str, dict[str, float]]:
        """The columns that hold the series, and the numbers in their headers."""
        if self._settings.layout == "long":
            return {self._settings.columns.value: {}}
        taken = {plain(column.name) for column in keys.values()}
        header = [
            name for name in header_of(source, list(keys.values())) if plain(name) not in taken
        ]
        if self._settings.layout == "wide":
            return self._matching(header, variable)
        numbers = {name: number for name in header if (number := number_in(name)) is not None}
        self._offered |= dict.fromkeys(name for name in header if name not in numbers)
        if not numbers:
            raise InputError.of(source.label, "foreign.no_numbers")
        return {name: {"across": number} for name, number in numbers.items()}

    def _named_rows(
        self, names: np.ndarray | None, variable: Variable, length: int
    ) -> Iterator[tuple[Integers, dict[str, float]]]:
        if names is None:
            yield np.arange(length), {}
            return
        column = pl.Series(names, dtype=pl.String)
        offered = column.unique(maintain_order=True).to_list()
        for name, numbers in self._matching(offered, variable).items():
            yield np.flatnonzero((column == name).to_numpy()), numbers

    def _matching(self, names: list[str], variable: Variable) -> dict[str, dict[str, float]]:
        read = {name: numbers_in(name, variable.name or "") for name in names}
        found = {name: numbers for name, numbers in read.items() if numbers is not None}
        self._offered |= dict.fromkeys(names)
        self._used |= set(found)
        return found
