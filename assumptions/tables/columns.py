"""The kinds of column that a table can have, and how each reads its cells."""

from __future__ import annotations

import math
import re
from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import KW_ONLY, dataclass, field
from datetime import date
from typing import Any

import numpy as np
import polars as pl
from numpy.typing import NDArray

from assumptions.support.arrays import Flags, Texts
from assumptions.support.errors import suggest
from assumptions.support.ranges import ANY, Range
from assumptions.tables.values.dates import parse_dates, years_between
from assumptions.tables.values.names import plain
from assumptions.tables.values.units import Quantity, WrittenUnit, split_unit, unit_named
from assumptions.tables.values.vocabulary import HEADERS, VALUES

LONGEST_TIME = 200
WHAT_IT_HOLDS = {"rate": "a rate", "amount": "an amount or a count", "time": "years"}


@dataclass(frozen=True)
class Column(ABC):
    """A column that a table may have, and how to read its cells.

    `default` stands in for an absent column and, with `blank`, for an empty cell.

    `aliases` are headers for it besides those of the vocabulary.
    """

    name: str
    _: KW_ONLY
    required: bool = False
    blank: bool = False
    default: Any = None
    aliases: tuple[str, ...] = ()

    @property
    def other_names(self) -> tuple[str, ...]:
        return (*self.aliases, *HEADERS.get(self.name, ()))

    @abstractmethod
    def parse(self, cells: pl.Series) -> tuple[NDArray[Any], Flags]:
        """The values, with the default in empty cells, and which of them are accepted."""

    @abstractmethod
    def complaint(self, cell: str) -> tuple[str, str]:
        """The fault and the fix for a cell that is not accepted."""


@dataclass(frozen=True)
class Number(Column):
    """A column of numbers. The reader deals with decimal marks and units before `parse`.

    `quantity` says which units suit it, where its name (`_bp`) or its range does not tell.
    """

    range: Range = ANY
    _: KW_ONLY
    default: float = math.nan
    quantity: Quantity | None = None

    @property
    def unit(self) -> WrittenUnit:
        if self.quantity:
            return WrittenUnit(self.quantity)
        named = unit_named(split_unit(self.name)[1])
        if named and named.quantity and not self.range.fraction:
            return named
        if self.range.fraction or self.range.high <= 10:
            return WrittenUnit("rate")
        return WrittenUnit("time" if self.range.high <= LONGEST_TIME else "amount")

    def parse(self, cells: pl.Series) -> tuple[NDArray[Any], Flags]:
        values = cells.cast(pl.Float64, strict=False).to_numpy()
        empty = cells.is_null().to_numpy()
        return np.where(empty, self.default, values), self.range.accepts(values)

    def complaint(self, cell: str) -> tuple[str, str]:
        value = pl.Series([cell]).cast(pl.Float64, strict=False)[0]
        if value is not None and math.isfinite(value):
            return self.range.complaint(value)
        if cell.startswith("#"):
            return f"{cell!r} is a spreadsheet error", "Fix or recalculate it, and save again."
        held = WHAT_IT_HOLDS[self.unit.quantity or "amount"]
        return f"{cell!r} is not a number", f"Write {held} in digits."


@dataclass(frozen=True)
class Text(Column):
    _: KW_ONLY
    default: str = ""

    def parse(self, cells: pl.Series) -> tuple[NDArray[Any], Flags]:
        return _objects(cells.fill_null(self.default)), np.ones(len(cells), dtype=bool)

    def complaint(self, cell: str) -> tuple[str, str]:
        raise AssertionError("any text is accepted")


@dataclass(frozen=True)
class Choice(Column):
    """One of a few words, or a synonym of it, from `synonyms` or the vocabulary."""

    choices: tuple[str, ...] = ()
    _: KW_ONLY
    default: str = ""
    synonyms: Mapping[str, tuple[str, ...]] = field(default_factory=dict, hash=False)

    def parse(self, cells: pl.Series) -> tuple[NDArray[Any], Flags]:
        synonyms = {**VALUES, **self.synonyms}
        exact = {word.lower(): c for c in self.choices for word in synonyms.get(c, ())}
        exact |= {choice.lower(): choice for choice in self.choices}
        loose = {_word(word): choice for word, choice in exact.items()}
        written = cells.drop_nulls().unique().to_list()
        meant = [exact.get(word.lower()) or loose.get(_word(word)) for word in written]
        chosen = cells.replace(written, meant) if written else cells
        return _objects(chosen.fill_null(self.default)), chosen.is_not_null().to_numpy()

    def complaint(self, cell: str) -> tuple[str, str]:
        return f"{cell!r} is not known", suggest(cell, self.choices)


@dataclass(frozen=True)
class Day(Column):
    """A date; NaT where there is none."""

    def parse(self, cells: pl.Series) -> tuple[NDArray[Any], Flags]:
        days = parse_dates(cells)
        return days.to_numpy(), days.is_not_null().to_numpy()

    def complaint(self, cell: str) -> tuple[str, str]:
        mend = "Write it as 2025-12-31, or day first as 31/12/2025, with all four year digits."
        return f"{cell!r} is not a date", mend


@dataclass(frozen=True)
class Years(Number):
    """An age or a term that the table may give as a date, in column `dates` or in its own.

    It counts from that date to `valuation_date` or, with `ahead`, the other way.
    """

    _: KW_ONLY
    dates: Day
    valuation_date: date
    ahead: bool = False

    def of_dates(self, days: NDArray[Any]) -> NDArray[Any]:
        today = np.full(len(days), self.valuation_date, dtype="datetime64[D]")
        return years_between(today, days) if self.ahead else years_between(days, today)

    def date_complaint(self, cell: str) -> tuple[str, str]:
        days, accepted = self.dates.parse(pl.Series([cell]))
        if not accepted[0]:
            return self.dates.complaint(cell)
        years = f"{self.of_dates(days)[0]:.4g} years at {self.valuation_date}"
        fault = f"{days[0]} gives {years}, which is not {self.range.describe()}"
        return fault, "Check this date and the study's valuation_date."


def _word(text: str) -> str:
    """A word without case or accents, like `plain`, but keeping the signs of `A+` and `A-`."""
    return plain(text) + "".join(re.findall(r"[+-]+$", text))


def _objects(texts: pl.Series) -> Texts:
    """Repeated words share one object: a million rows hold only a few products."""
    if texts.head(1000).n_unique() > 500:
        return _composed(texts).to_numpy()
    words = texts.unique()
    return _composed(words).to_numpy()[texts.cast(pl.Enum(words)).to_physical().to_numpy()]


def _composed(texts: pl.Series) -> pl.Series:
    """Undo macOS's accents stored apart from their letters, and web pages' no-break spaces."""
    if not texts.str.contains(r"[^ -~]").any():
        return texts
    return texts.str.normalize("NFC").str.replace_all(r"[\u00a0\u202f]", " ")
