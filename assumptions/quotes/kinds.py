"""The types of quote, and a table of quotes once read."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import polars as pl
from numpy.typing import NDArray

from assumptions.support.arrays import Flags, Floats
from assumptions.support.errors import InputError, suggest, worded
from assumptions.support.notices import Notice
from assumptions.support.ranges import Range
from assumptions.tables import InputTable, Number
from assumptions.tables.values.names import plain, words_of
from assumptions.tables.values.units import WrittenUnit, split_unit, unit_named

SHIFT = Range(0, 0.25, fraction=True)
NORMAL_VOL = Range(1e-4, 0.05)


@dataclass(frozen=True)
class Quoted(Number):
    """A column of quotes. It refuses implausible values, to catch a wrong type or unit.

    `power` is that of a grid's unit, which the headers of its columns do not carry. `kind`
    is the type's name, which a grid's columns do not bear either.
    """

    what: str = ""
    power: int = 0
    kind: str = ""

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
        percent = {"value": 100 * value, "low": 100 * self.range.low, "high": 100 * self.range.high}
        return worded("quotes.implausible", what=self.what, name=self.kind, **percent)


def _quoted(name: str, limits: Range, what: str, *aliases: str) -> Quoted:
    return Quoted(
        name, limits, Notice(f"quotes.what.{what}"), kind=name, aliases=aliases, required=True
    )


# Where a file has several, the first is read.
QUOTE_TYPES = {
    column.name: column
    for column in (
        _quoted(
            "normal_vol",
            NORMAL_VOL,
            "normal",
            "bachelier_vol",
            "normal volatility",
            "vol normale",
            "volatilité normale",
            "nvol",
        ),
        _quoted(
            "shifted_black_vol", Range(0.02, 5), "black", "shifted_vol", "shifted lognormal vol"
        ),
        _quoted("lognormal_vol", Range(0.02, 5), "black", "black_vol", "lognormal volatility"),
        _quoted("price", Range(0, 2, above_low=True), "price", "premium"),
    )
}
"""
normal_vol: Bachelier's volatility.
shifted_black_vol: Black's volatility, on the rate plus a shift.
lognormal_vol: Black's volatility. It is refused on a negative forward or strike.
price: Today's price for a notional of 1.
"""
IMPLIED_VOL = _quoted("implied_vol", Range(0.005, 1), "black")
# How a title names each type. The first that matches is taken.
_IN_WORDS = {
    "shifted_black_vol": r"\b(shifted|decalee?s?)\b",
    "lognormal_vol": r"\b(log ?normal\w*|black)\b",
    "normal_vol": r"\b(normal\w*|bachelier)\b",
    "price": r"\b(premiums?|premia|primes?)\b",
}


@dataclass(frozen=True)
class QuoteTable:
    """Quotes of one of the `QUOTE_TYPES`, as fractions. `names` has the column of each."""

    table: InputTable
    quote: str
    values: Floats
    names: Sequence[str]

    def __post_init__(self) -> None:
        twice = ~np.isnan(self.table["strike"] + self.table["strike_offset"])
        self.table.refuse(twice, "strike", *worded("quotes.two_strikes", other="strike_offset"))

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
        raise InputError.of(
            "", "quotes.unknown_type", name=name, suggestion=suggest(name, QUOTE_TYPES)
        )
    return name


def quote_in_words(text: str) -> Quoted | None:
    """The type of quote that a title speaks of, such as "EUR normal vols"."""
    names = (name for name, words in _IN_WORDS.items() if re.search(words, words_of(text)))
    return QUOTE_TYPES.get(next(names, ""))
