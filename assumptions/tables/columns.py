"""The kinds of column that a table can have, and how each reads its cells."""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from dataclasses import KW_ONLY, dataclass
from typing import Any

import numpy as np
import polars as pl
from numpy.typing import NDArray

from assumptions.arrays import Flags
from assumptions.errors import suggest
from assumptions.ranges import ANY, Range


@dataclass(frozen=True)
class Column(ABC):
    """`default` stands in for an absent column and, with `blank`, for an empty cell."""

    name: str
    _: KW_ONLY
    required: bool = False
    blank: bool = False
    default: Any = None
    aliases: tuple[str, ...] = ()

    @abstractmethod
    def parse(self, cells: pl.Series) -> tuple[NDArray[Any], Flags]:
        """The values, with the default in empty cells, and which of them are accepted."""

    @abstractmethod
    def complaint(self, cell: str) -> tuple[str, str]:
        """The fault and the mend for a cell that is not accepted."""


@dataclass(frozen=True)
class Number(Column):
    range: Range = ANY
    _: KW_ONLY
    default: float = math.nan

    def parse(self, cells: pl.Series) -> tuple[NDArray[Any], Flags]:
        values = cells.cast(pl.Float64, strict=False).to_numpy()
        empty = cells.is_null().to_numpy()
        return np.where(empty, self.default, values), self.range.accepts(values)

    def complaint(self, cell: str) -> tuple[str, str]:
        value = pl.Series([cell]).cast(pl.Float64, strict=False)[0]
        if value is None:
            return f"{cell!r} is not a number", "Write digits with a decimal point and no unit."
        return self.range.complaint(value)


@dataclass(frozen=True)
class Text(Column):
    _: KW_ONLY
    default: str = ""

    def parse(self, cells: pl.Series) -> tuple[NDArray[Any], Flags]:
        return cells.fill_null(self.default).to_numpy(), np.ones(len(cells), dtype=bool)

    def complaint(self, cell: str) -> tuple[str, str]:
        raise AssertionError("any text is accepted")


@dataclass(frozen=True)
class Choice(Column):
    """One of a few words, in any letter case."""

    choices: tuple[str, ...] = ()
    _: KW_ONLY
    default: str = ""

    def parse(self, cells: pl.Series) -> tuple[NDArray[Any], Flags]:
        spellings = {choice.lower(): choice for choice in self.choices}
        chosen = cells.str.to_lowercase().replace_strict(spellings, default=None)
        return chosen.fill_null(self.default).to_numpy(), chosen.is_not_null().to_numpy()

    def complaint(self, cell: str) -> tuple[str, str]:
        return f"{cell!r} is not known", suggest(cell, self.choices)


@dataclass(frozen=True)
class Day(Column):
    """A date; NaT where there is none."""

    def parse(self, cells: pl.Series) -> tuple[NDArray[Any], Flags]:
        written = cells.str.extract(r"^(\d{4}-\d\d-\d\d)(?:[ T]00:00:00[.0]*)?$")
        days = written.str.to_date("%Y-%m-%d", strict=False)
        return days.to_numpy(), days.is_not_null().to_numpy()

    def complaint(self, cell: str) -> tuple[str, str]:
        return f"{cell!r} is not a date", "Write it as 2025-12-31."
