"""Files of option quotes, as lists or as grids, in the units that brokers use."""

from __future__ import annotations

import re
from dataclasses import dataclass
from typing import Any, Literal, NamedTuple

import numpy as np
import polars as pl
from numpy.typing import NDArray

from assumptions.arrays import Flags, Floats
from assumptions.errors import InputError
from assumptions.ranges import INTEREST_RATE, NON_NEGATIVE, TERM, Range
from assumptions.tables import Choice, Column, Number, Table, TableSource, read_table

Convention = Literal["normal", "lognormal", "shifted", "price"]


class QuoteType(NamedTuple):
    """The range, in the column's own unit, catches a quote of another type or unit."""

    convention: Convention
    unit: float
    range: Range


# Where a file has several, the first is read.
QUOTE_TYPES = {
    "normal_vol_bp": QuoteType("normal", 1e-4, Range(1, 1000)),
    "normal_vol": QuoteType("normal", 1, Range(1e-4, 0.1)),
    "shifted_black_vol_pct": QuoteType("shifted", 0.01, Range(1, 500)),
    "shifted_black_vol": QuoteType("shifted", 1, Range(0.01, 5, fraction=True)),
    "lognormal_vol_pct": QuoteType("lognormal", 0.01, Range(2, 500)),
    "lognormal_vol": QuoteType("lognormal", 1, Range(0.02, 5, fraction=True)),
    "premium_bp": QuoteType("price", 1e-4, Range(0, 20_000, above_low=True)),
    "price": QuoteType("price", 1, Range(0, 2, above_low=True)),
}
SHIFT = Range(0, 0.25, fraction=True)
_STRIKES = [
    Number("strike", INTEREST_RATE, blank=True),
    Number("strike_pct", Range(-10, 25), blank=True),
    Number("strike_offset_bp", Range(-1000, 1000), blank=True),
]
_OTHERS = [
    *_STRIKES,
    Number("shift", SHIFT),
    Number("shift_pct", Range(0, 25)),
    Number("weight", NON_NEGATIVE, default=1.0),
    # The broker's level is known, so that it raises no warning; the study's curve sets the money.
    Number("atm_strike_pct", blank=True),
]
_PER_YEAR = {"Y": 1, "A": 1, "M": 12, "W": 365 / 7, "D": 365}


@dataclass(frozen=True)
class Term(Number):
    """Years, or a count and a unit such as 3M or 10Y."""

    range: Range = TERM

    def parse(self, cells: pl.Series) -> tuple[NDArray[Any], Flags]:
        return super().parse(pl.Series([cell and _in_years(cell) for cell in cells], dtype=str))

    def complaint(self, cell: str) -> tuple[str, str]:
        return f"{cell!r} is not a term", "Write years up to 150, such as 0.5, 6M or 10Y."


def _in_years(cell: str) -> str:
    match = re.fullmatch(r"(\d+(?:\.\d+)?) ?([YAMWD])", cell.upper())
    return repr(float(match[1]) / _PER_YEAR[match[2]]) if match else cell


@dataclass(frozen=True)
class QuoteTable:
    """Quotes as fractions. `names` has the column that each one stood in."""

    table: Table
    quote: str
    values: Floats
    names: list[str]

    @property
    def convention(self) -> Convention:
        return QUOTE_TYPES[self.quote].convention

    def place(self, index: int) -> str:
        return self.table.place(index, self.names[index])

    def fractions(self, name: str) -> Floats:
        """A column that may also be given in percent; NaN where it is not given."""
        return np.where(
            np.isnan(self.table[name]), self.table[f"{name}_pct"] / 100, self.table[name]
        )


def read_swaptions(source: TableSource, quote: str | None) -> QuoteTable:
    header = _header(source)
    columns = [
        Term("period", default=1.0),
        Choice("kind", ("payer", "receiver"), default="payer"),
        *_OTHERS,
    ]
    tenors = Term("tenor").parse(pl.Series(header[1:], dtype=str))
    if "tenor" not in header and tenors[1].any():
        return _read_grid(source, quote, columns, tenors)
    terms = [Term("expiry", required=True), Term("tenor", required=True)]
    return _read_list(source, quote, [*terms, *columns])


def read_caps(source: TableSource, quote: str | None, period: float) -> QuoteTable:
    columns = [
        Term("maturity", required=True),
        Term("index_tenor", default=period),
        Choice("kind", ("cap", "floor"), default="cap"),
    ]
    quotes = _read_list(source, quote, [*columns, *_OTHERS])
    quotes.table.refuse(
        quotes.table["maturity"] <= quotes.table["index_tenor"] + 1e-9,
        "maturity",
        "it ends with its first period, whose rate is already fixed",
        "Remove the row, or give a shorter index_tenor.",
    )
    return quotes


def _header(source: TableSource) -> list[str]:
    names = source.cells.row(0) if source.cells.height else ()
    return [(name or "").strip().lower() for name in names]


def _read_list(source: TableSource, quote: str | None, columns: list[Column]) -> QuoteTable:
    present = [name for name in QUOTE_TYPES if name in _header(source)]
    if not present:
        mend = f"Name it by its type and unit: {', '.join(QUOTE_TYPES)}."
        raise InputError(source.label, "has no column of quotes", mend)
    chosen = quote or present[0]
    unread = [Number(name, blank=True) for name in present if name != chosen]
    kind = QUOTE_TYPES[chosen]
    table = read_table(source, [*columns, *unread, Number(chosen, kind.range, required=True)])
    return _checked(QuoteTable(table, chosen, table[chosen] * kind.unit, [chosen] * len(table)))


def _read_grid(
    source: TableSource, quote: str | None, columns: list[Column], tenors: tuple[Floats, Flags]
) -> QuoteTable:
    """Expiries down the first column and tenors across; an empty cell has no quote."""
    corner, *rest = _header(source)
    chosen = corner if corner in QUOTE_TYPES else quote
    if chosen is None:
        mend = f"Write one of these in its first cell: {', '.join(QUOTE_TYPES)}."
        raise InputError(source.label, "is a grid that does not say what its numbers are", mend)
    kind, names = QUOTE_TYPES[chosen], np.array(rest)[tenors[1]].tolist()
    cells = [Number(name, kind.range, blank=True) for name in names]
    grid = read_table(source, [Term(corner, required=True), *cells, *columns])
    values = np.column_stack([grid[name] for name in names])
    rows, across = np.nonzero(~np.isnan(values))
    if not len(rows):
        raise InputError(source.label, "has no quote in its cells", "Add at least one.")
    listed = {column.name: grid[column.name][rows] for column in columns}
    listed |= {"expiry": grid[corner][rows], "tenor": tenors[0][tenors[1]][across]}
    table = Table(grid.label, grid.rows[rows], listed, grid.given, grid.warnings)
    found = values[rows, across] * kind.unit
    return _checked(QuoteTable(table, chosen, found, [names[index] for index in across]))


def _checked(quotes: QuoteTable) -> QuoteTable:
    table = quotes.table
    for group in ([column.name for column in _STRIKES], ["shift", "shift_pct"]):
        twice = (~np.isnan([table[name] for name in group])).sum(axis=0) > 1
        table.refuse(twice, group[0], f"more than one of {', '.join(group)} is given", "Keep one.")
    return quotes


def read_calls(source: TableSource) -> tuple[Table, Floats]:
    """Calls on an index struck at its forward: the table, and the implied volatilities."""
    quotes = [
        Number("implied_vol", Range(0.005, 1, fraction=True)),
        Number("implied_vol_pct", Range(0.5, 100)),
    ]
    present = [column for column in quotes if column.name in _header(source)]
    if len(present) != 1:
        mend = "Give either implied_vol or implied_vol_pct."
        raise InputError(source.label, "needs one column of volatilities", mend)
    weight = Number("weight", Range(0, above_low=True), default=1.0)
    table = read_table(source, [Term("expiry", required=True), *present, weight])
    table.refuse_repeats("expiry")
    name = present[0].name
    return table, table[name] / (100 if name.endswith("_pct") else 1)
