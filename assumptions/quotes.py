"""Files of option quotes, as lists or as grids, in the units that brokers use."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import polars as pl
from numpy.typing import NDArray

from assumptions.support.arrays import Flags, Floats
from assumptions.support.errors import InputError, suggest
from assumptions.support.ranges import INTEREST_RATE, NON_NEGATIVE, POSITIVE, TERM, Range
from assumptions.tables import (
    Choice,
    Column,
    Day,
    InputTable,
    Number,
    TableSource,
    header_of,
    read_table,
)
from assumptions.tables.values.names import plain
from assumptions.tables.values.units import WrittenUnit, split_unit, unit_named

SHIFT = Range(0, 0.25, fraction=True)
NORMAL_VOL = Range(1e-4, 0.05)
_STRIKE = Range(0.1, 10, fraction=True)
_PER_YEAR = {"Y": 1, "A": 1, "M": 12, "W": 365 / 7, "D": 365}


@dataclass(frozen=True)
class Term(Number):
    """Years, or a count and a unit such as 3M or 10Y."""

    range: Range = TERM

    def parse(self, cells: pl.Series) -> tuple[NDArray[Any], Flags]:
        return super().parse(
            pl.Series([cell and _in_years(cell) for cell in cells], dtype=pl.String)
        )

    def complaint(self, cell: str) -> tuple[str, str]:
        return f"{cell!r} is not a term", "Write years up to 150, such as 0.5, 6M or 10Y."


class _GridExpiry(Term):
    """A grid's expiries. They ignore the unit in their header, which is that of the quotes."""

    @property
    def unit(self) -> WrittenUnit:
        return unit_named(split_unit(self.name)[1]) or WrittenUnit("time")


@dataclass(frozen=True)
class _Strike(Number):
    range: Range = _STRIKE

    def complaint(self, cell: str) -> tuple[str, str]:
        mend = "Write it as a share of the index, such as 0.9 or 90%, and not in points."
        return super().complaint(cell)[0], mend


def _in_years(cell: str) -> str:
    match = re.fullmatch(r"(\d+(?:\.\d+)?) ?([YAMWD])", cell.upper())
    return repr(float(match[1]) / _PER_YEAR[match[2]]) if match else cell


@dataclass(frozen=True)
class Quoted(Number):
    """A column of quotes. It refuses implausible values, to catch a wrong type or unit.

    `power` is that of a grid's unit, which the headers of its columns do not carry.
    """

    what: str = ""
    power: int = 0

    @property
    def unit(self) -> WrittenUnit:
        return WrittenUnit("rate", self.power)

    def parse(self, cells: pl.Series) -> tuple[NDArray[Any], Flags]:
        values = super().parse(cells)[0] / 10**-self.power
        return values, self.range.accepts(values)

    def complaint(self, cell: str) -> tuple[str, str]:
        try:
            value = float(cell) / 10**-self.power
        except ValueError:
            return super().complaint(cell)
        limits = f"{100 * self.range.low:g}% to {100 * self.range.high:g}%"
        fault = f"it reads as {100 * value:.6g}%, and {self.what} lies from {limits}"
        return fault, "Check the type and the unit in the header, such as normal_vol_bp."


# Where a file has several, the first is read.
QUOTE_TYPES = {
    column.name: replace(column, required=True)
    for column in (
        Quoted("normal_vol", NORMAL_VOL, "a normal volatility", aliases=("bachelier_vol",)),
        Quoted("shifted_black_vol", Range(0.02, 5), "a Black volatility", aliases=("shifted_vol",)),
        Quoted("lognormal_vol", Range(0.02, 5), "a Black volatility", aliases=("black_vol",)),
        Quoted("price", Range(0, 2, above_low=True), "a price", aliases=("premium",)),
    )
}
_OPTIONAL = (
    Number("strike", INTEREST_RATE, blank=True),
    Number("strike_offset", Range(-0.1, 0.1, fraction=True), blank=True),
    Number("shift", SHIFT),
    Number("weight", NON_NEGATIVE, default=1.0),
    Day("date", blank=True),
    # Read only so that it is not reported as unused: the study's curve says what is at the money.
    Number("atm_strike", blank=True, quantity="rate"),
)


@dataclass(frozen=True)
class QuoteTable:
    """Quotes of one of the `QUOTE_TYPES`, as fractions. `names` has the column of each."""

    table: InputTable
    quote: str
    values: Floats
    names: Sequence[str]

    def __post_init__(self) -> None:
        twice = ~np.isnan(self.table["strike"] + self.table["strike_offset"])
        self.table.refuse(twice, "strike", "it also has a strike_offset", "Keep one of them.")

    def place(self, index: int) -> str:
        return self.table.place(index, self.names[index])


def quote_type(header: str) -> Quoted | None:
    """The type of quote that a header names, in the header's unit."""
    name, written = split_unit(header)
    unit = unit_named(written or "-")
    for column in QUOTE_TYPES.values():
        named = plain(name) in map(plain, (column.name, *column.aliases))
        if named and unit and unit.suits(column.unit):
            return replace(column, power=unit.power)
    return None


def known_quote(name: str) -> str:
    if quote_type(name) is None:
        mend = f"{suggest(name, QUOTE_TYPES)} Add _bp or _pct for its unit."
        raise InputError("", f"{name!r} is not a type of quote", mend)
    return name


def read_swaptions(source: TableSource, quote: str | None) -> QuoteTable:
    columns = [
        Term("period", default=1.0),
        Choice("kind", ("payer", "receiver"), default="payer"),
        *_OPTIONAL,
    ]
    header = [name or "" for name in source.cells.row(0)] if source.cells.height else []
    tenors, is_tenor = Term("tenor").parse(pl.Series(header[1:], dtype=pl.String))
    if 2 * is_tenor.sum() >= len(header) > 0:
        named = {header[index + 1]: tenors[index] for index in np.flatnonzero(is_tenor)}
        return _read_grid(source, header[0], quote, named, columns)
    terms = [Term("expiry", required=True), Term("tenor", required=True)]
    return _read_list(source, quote, [*terms, *columns])


def read_caps(source: TableSource, quote: str | None, period: float) -> QuoteTable:
    columns = [
        Term("maturity", required=True),
        Term("index_tenor", Range(0.019, 1), default=period),
        Choice("kind", ("cap", "floor"), default="cap"),
    ]
    quotes = _read_list(source, quote, [*columns, *_OPTIONAL])
    quotes.table.refuse(
        quotes.table["maturity"] <= quotes.table["index_tenor"] + 1e-6,
        "maturity",
        "it ends with its first period, whose rate is already fixed",
        "Remove the row, or give a shorter index_tenor.",
    )
    return quotes


def read_calls(source: TableSource) -> InputTable:
    """Calls on an index, struck at its forward unless a strike column says otherwise.

    `strike` is a share of today's level of the index, and `forward_strike` one of its forward.
    """
    volatility = Number("implied_vol", Range(0.005, 1, fraction=True), required=True)
    expiry = Term("expiry", required=True, aliases=("maturity",))
    strikes = [_Strike(name, blank=True) for name in ("strike", "forward_strike")]
    weight = Number("weight", POSITIVE, default=1.0)
    table = read_table(source, [expiry, *strikes, volatility, weight, Day("date", blank=True)])
    twice = ~np.isnan(table["strike"] + table["forward_strike"])
    table.refuse(twice, "strike", "it also has a forward_strike", "Keep one of them.")
    table.refuse_repeats("expiry", *sorted({"strike", "forward_strike", "date"} & table.given))
    return table


def _read_list(source: TableSource, quote: str | None, columns: list[Column]) -> QuoteTable:
    found = map(quote_type, header_of(source, [*columns, *QUOTE_TYPES.values()]))
    present = {column.name for column in found if column}
    if not present:
        mend = f"Name it {', '.join(QUOTE_TYPES)}, adding _bp or _pct unless it holds fractions."
        raise InputError(source.label, "has no column that says what type its quotes are", mend)
    asked = quote_type(quote or "")
    chosen = asked.name if asked else next(name for name in QUOTE_TYPES if name in present)
    unread = [
        Number(name, blank=True, aliases=column.aliases, quantity="rate")
        for name, column in QUOTE_TYPES.items()
        if name in present - {chosen}
    ]
    table = read_table(source, [*columns, *unread, QUOTE_TYPES[chosen]])
    return QuoteTable(table, chosen, table[chosen], [chosen] * len(table))


def _read_grid(
    source: TableSource,
    corner: str,
    quote: str | None,
    tenors: dict[str, float],
    columns: list[Column],
) -> QuoteTable:
    """Expiries down the first column and tenors across; an empty cell has no quote."""
    kind = quote_type(corner) or quote_type(quote or "")
    if kind is None:
        mend = "Write their type and unit, such as normal_vol_bp, in its first cell or as the key "
        fault = "is a grid that does not say what its numbers are"
        raise InputError(source.label, fault, mend + "calibration.quote.")
    expiry = _GridExpiry(corner, required=True)
    quoted = [replace(kind, name=name, aliases=(), blank=True) for name in tenors]
    grid = read_table(source, [expiry, *quoted, *columns])
    values = np.column_stack([grid[name] for name in tenors])
    rows, across = np.nonzero(~np.isnan(values))
    if not len(rows):
        raise InputError(source.label, "has no quote in its cells", "Add at least one.")
    names = np.array(list(tenors))[across].tolist()
    listed = {name: column[rows] for name, column in grid.columns.items()}
    listed |= {"expiry": listed[corner], "tenor": np.array([tenors[name] for name in names])}
    table = replace(grid, rows=grid.rows[rows], columns=listed)
    return QuoteTable(table, kind.name, values[rows, across], names)
