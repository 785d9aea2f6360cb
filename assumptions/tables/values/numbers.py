"""Numbers as people write them, rewritten as plain text that casts to the intended double.

A unit moves the decimal point in the text, so `3,5 %` is the same double as `0.035`.
"""

from __future__ import annotations

import re
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import polars as pl

from assumptions.support.arrays import Flags
from assumptions.support.errors import worded
from assumptions.tables.grid import TWO_WAYS, CellGrid, few_and_all
from assumptions.tables.values.names import as_key
from assumptions.tables.values.units import SHOWN_IN, WrittenUnit, unit_named

OTHER = {".": ",", ",": "."}
PLAIN = r"^-?[0-9]+(?:[.,][0-9]+)?$"
UNIT = r"[\p{L}%‰€][\p{L}%‰€ ']*$"
SHAPES = {
    mark: rf"^-?(?:(?:[0-9]+|[1-9][0-9]{{0,2}}(?:(?: [0-9]{{3}})+|(?:[{other}][0-9]{{3}})+))"
    rf"(?:[{mark}][0-9]*)?|[{mark}][0-9]+)(?:[eE][+-]?[0-9]{{1,3}})?$"
    for mark, other in OTHER.items()
}


@dataclass(frozen=True)
class Digits:
    """A column's cells split into digits and a unit, with the decimal marks that each allows."""

    texts: pl.Series
    digits: pl.Series
    units: pl.Series | None
    allows: dict[str, pl.Series]

    @staticmethod
    def of(texts: pl.Series, rates: bool = False) -> Digits:
        """Split the cells. With `rates`, the header says % or bp, which rules out thousands."""
        digits, units = (texts, None) if texts.str.contains(PLAIN).all() else _parted(texts)
        allows = {mark: digits.str.contains(SHAPES[mark]).fill_null(False) for mark in OTHER}
        percent = pl.Series([rates]) if units is None else units.is_in(["%", "‰"]) | rates
        if percent.any():
            for mark, other in OTHER.items():
                shown = percent & allows[other] & digits.str.contains(other, literal=True)
                allows[mark] = allows[mark] & ~shown.fill_null(False)
        return Digits(texts, digits, units, allows)

    def shows(self, mark: str) -> bool:
        return bool((self.allows[mark] & ~self.allows[OTHER[mark]]).any())

    @cached_property
    def two_ways(self) -> pl.Series:
        shaped = self.digits.str.contains(f"^-?{TWO_WAYS}(?:[eE].*)?$").fill_null(False)
        return shaped & self.allows["."] & self.allows[","]

    def in_thousands(self, mark: str) -> pl.Series:
        """The cells that read two ways, and that `mark` makes a thousand times larger."""
        return self.two_ways & self.digits.str.contains(OTHER[mark], literal=True)

    def doubtful(self, mark: str | None) -> Flags:
        """The cells, such as 1,234, that stay ambiguous: the file's mark is unknown or in doubt."""
        if mark is None:
            return self.two_ways.to_numpy()
        grouped = self.in_thousands(mark)
        belied = grouped.any() and self.digits.str.contains(r"^-?[0-9]{1,3} ?[0-9]{3}").any()
        return (grouped & bool(belied)).to_numpy()

    def rewritten(
        self, mark: str | None, header: WrittenUnit | None, own: WrittenUnit
    ) -> pl.Series:
        """Plain numbers in the column's `own` unit. Any other cell is left as it is."""
        mark = mark or "."
        comma = self.allows[","] & (~self.allows["."] | (mark == ","))
        numbers = _without(self.digits, " ")
        with_comma = _without(numbers, ".").str.replace(",", ".", literal=True)
        numbers = with_comma.zip_with(comma, _without(numbers.set(comma, None), ","))
        readable = self.allows["."] | self.allows[","]
        bare = readable if self.units is None else readable & self.units.is_null()
        cells = _converted(numbers, header or own, own).zip_with(bare, self.texts)
        if self.units is not None:
            for word in self.units.filter(readable).drop_nulls().unique().sort().head(50):
                unit = _unit_of_cell(word, header)
                if unit and unit.suits(own):
                    chosen = readable & self.units.eq_missing(word)
                    cells = _converted(numbers, unit, own).zip_with(chosen, cells)
        return cells


def _unit_of_cell(word: str, header: WrittenUnit | None) -> WrittenUnit | None:
    """Excel may show 6,000,000 as 6,000. A header's unit is that of what is shown."""
    if word in SHOWN_IN:
        return header if header and header.power > 0 else WrittenUnit(None, SHOWN_IN[word])
    return unit_named(word)


def _without(texts: pl.Series, mark: str) -> pl.Series:
    if few_and_all(texts, lambda text: mark not in text):
        return texts
    present = texts.str.contains(mark, literal=True).any()
    return texts.str.replace_all(mark, "", literal=True) if present else texts


def _parted(texts: pl.Series) -> tuple[pl.Series, pl.Series]:
    tidy = (
        texts.str.replace_all(r"[\u2212\u2013]", "-")
        .str.replace_all(r"\s+|\u2019", " ")
        .str.replace(r"^\(([^+-]*)\)(.*)$", "-${1}${2}")
        .str.replace(r"^(-?)(€|EUR) ?(.*[0-9])$", "${1}${3}${2}")
    )
    digits = (
        tidy.str.replace(f" ?{UNIT}", "")
        .str.replace(r"^([0-9].*[0-9]) ?-$", "-${1}")
        .str.replace(r"^(?:\+|(-)) ?([0-9.,])", "${1}${2}")
        .str.replace_all("'", " ", literal=True)
    )
    return digits, tidy.str.extract(UNIT, 0)


def _converted(numbers: pl.Series, unit: WrittenUnit, own: WrittenUnit) -> pl.Series:
    if unit.quantity is None:
        unit = own._replace(power=own.power + unit.power)
    if shift := unit.power - own.power:
        exponent = numbers.str.extract(r"[eE]([+-]?[0-9]{1,3})$").cast(pl.Int32).fill_null(0)
        numbers = numbers.str.replace("[eE].*", "") + "e" + (exponent + shift).cast(pl.String)
    if unit.divisor != own.divisor:
        values = numbers.cast(pl.Float64, strict=False).to_numpy()
        numbers = pl.Series(values * own.divisor / np.float64(unit.divisor)).cast(pl.String)
    return numbers


def decimal_mark(grid: CellGrid, columns: Iterable[Digits]) -> str | None:
    """The mark that the file's numbers show, else its format's. None if they show both."""
    shown = set()
    for column in columns:
        shown |= {mark for mark in OTHER if column.shows(mark)}
    if grid.stores_numbers:
        shown.discard(".")
    if not shown:
        quoted = any(column.in_thousands(".").any() for column in columns)
        return None if quoted else grid.usual_decimal
    return shown.pop() if len(shown) == 1 else None


def doubt(cell: str) -> tuple[str, str]:
    """The fault and the fix for a number that reads two ways."""
    whole, part = re.findall(r"\d+", cell)[:2]
    readings = {"large": f"{whole}{part}", "small": f"{whole}.{part}0"}
    return worded("cells.two_ways", cell=cell, key=as_key("decimal", ","), **readings)
