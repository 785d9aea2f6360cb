"""The kinds of column that a table can have, and how each reads its cells."""

from __future__ import annotations

import math
import re
from abc import ABC, abstractmethod
from collections.abc import Iterable, Mapping
from dataclasses import KW_ONLY, dataclass, field
from datetime import date
from typing import Any

import numpy as np
import polars as pl
from numpy.typing import NDArray

from assumptions.support.arrays import Flags, Texts
from assumptions.support.errors import suggest, worded
from assumptions.support.notices import Notice
from assumptions.support.ranges import ANY, Range
from assumptions.tables.grid import UNCALCULATED, empty_cells, few_and_all
from assumptions.tables.values.dates import parse_dates, years_between
from assumptions.tables.values.names import plain
from assumptions.tables.values.units import Quantity, WrittenUnit, split_unit, unit_named
from assumptions.tables.values.vocabulary import HEADERS, SEX_CODES, VALUES

LONGEST_TIME = 200
NOT_MONEY = ("count", "weight")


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

    @property
    def holds(self) -> Notice:
        return Notice(f"cells.holds.{self.unit.quantity or 'amount'}")

    @property
    def is_money(self) -> bool:
        unbounded = self.unit.quantity == "amount" and self.range.high == math.inf
        return unbounded and not self.range.whole and self.name not in NOT_MONEY

    def parse(self, cells: pl.Series) -> tuple[NDArray[Any], Flags]:
        values = cells.cast(pl.Float64, strict=False).to_numpy()
        return np.where(empty_cells(cells), self.default, values), self.range.accepts(values)

    def complaint(self, cell: str) -> tuple[str, str]:
        value = pl.Series([cell]).cast(pl.Float64, strict=False)[0]
        if value is not None and math.isfinite(value):
            return self.range.complaint(value)
        if cell == UNCALCULATED:
            return worded("cells.uncalculated")
        if cell.startswith("#"):
            return worded("cells.spreadsheet_error", cell=cell)
        return worded("cells.not_a_number", cell=cell, holds=self.holds)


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
        # Beside a 0, a 1 may be a woman, as in Prophet: only 1 and 2 alone are INSEE's codes.
        if self.choices == ("M", "F") and SEX_CODES.keys() >= set(written):
            exact |= SEX_CODES
        meant = [exact.get(word.lower()) or loose.get(_word(word)) for word in written]
        chosen = cells.replace(written, meant) if written else cells
        return _objects(chosen.fill_null(self.default)), ~empty_cells(chosen)

    def complaint(self, cell: str) -> tuple[str, str]:
        return worded("cells.unknown_word", cell=cell, suggestion=suggest(cell, self.choices))


@dataclass(frozen=True)
class Day(Column):
    """A date; NaT where there is none."""

    def parse(self, cells: pl.Series) -> tuple[NDArray[Any], Flags]:
        days = parse_dates(cells)
        return days.to_numpy(), days.is_not_null().to_numpy()

    def complaint(self, cell: str) -> tuple[str, str]:
        return worded("cells.not_a_date", cell=cell)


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
        return worded(
            "cells.date_out_of_range",
            day=str(days[0]),
            years=float(self.of_dates(days)[0]),
            valuation_date=str(self.valuation_date),
            accepted=self.range.describe(),
        )


def valuation_date_of(columns: Iterable[Column]) -> date | None:
    """Only a portfolio's tables have one."""
    return next((c.valuation_date for c in columns if isinstance(c, Years)), None)


def _word(text: str) -> str:
    """A word without case or accents, like `plain`, but keeping the signs of `A+` and `A-`."""
    return plain(text) + "".join(re.findall(r"[+-]+$", text))


def _objects(texts: pl.Series) -> Texts:
    """Repeated words share one object: a million rows hold only a few products."""
    if few_and_all(texts, str.isascii):
        return np.array(texts.to_list(), dtype=object)
    if texts.head(1000).n_unique() > 500:
        return _composed(texts).to_numpy()
    words = texts.unique()
    return _composed(words).to_numpy()[texts.cast(pl.Enum(words)).to_physical().to_numpy()]


def _composed(texts: pl.Series) -> pl.Series:
    """Undo macOS's accents stored apart from their letters, and web pages' no-break spaces."""
    if not texts.str.contains(r"[^ -~]").any():
        return texts
    return texts.str.normalize("NFC").str.replace_all(r"[\u00a0\u202f]", " ")
