"""Expiries, tenors and maturities as screens label them: 6M, 6Mo, 1Yr, 1Y6M, ON, 5Yx10Y."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import polars as pl
from numpy.typing import NDArray

from assumptions.support.arrays import Flags, Floats
from assumptions.support.errors import worded
from assumptions.support.ranges import TERM, Range
from assumptions.tables import Number

_UNITS = {
    1: "y yr yrs year years a an ans",
    12: "m mo mos mth mths month months mois",
    365 / 7: "w wk wks week weeks sem semaine semaines",
    365: "d dy day days j jour jours",
}
_PER_YEAR = {word: count for count, words in _UNITS.items() for word in words.split()}
_DAYS = {"on": 1, "o/n": 1, "tn": 2, "t/n": 2, "sn": 3, "s/n": 3, "sw": 7}
_PART = r"(\d+(?:\.\d+)?)[ -]?([a-z]+)\.? ?"
# A swaption in one label: 5Yx10Y, 5Y10Y, 5y into 10y or 5x10.
_PAIR = re.compile(r"(\d+ ?[a-wyz]*?) ?(?:[x\u00d7/_-]|into|(?<=[a-z]) ?) ?(\d+ ?[a-z]*)", re.I)


def _in_years(cell: str) -> str:
    text = cell.lower()
    if text in _DAYS:
        return repr(_DAYS[text] / 365)
    parts = re.findall(_PART, text) if re.fullmatch(f"(?:{_PART}){{1,2}}", text) else []
    counts = [_PER_YEAR.get(unit, 0) for _, unit in parts]
    if not (parts and all(counts)) or counts != sorted(set(counts)):  # 1Y6M, but not 6M1Y
        return cell
    return repr(sum(float(part[0]) / count for part, count in zip(parts, counts, strict=True)))


@dataclass(frozen=True)
class Term(Number):
    """Years, or a count and a unit such as 3M, 6Mo or 10Yr."""

    range: Range = TERM

    def parse(self, cells: pl.Series) -> tuple[NDArray[Any], Flags]:
        return super().parse(
            pl.Series([cell and _in_years(cell) for cell in cells], dtype=pl.String)
        )

    def complaint(self, cell: str) -> tuple[str, str]:
        return worded("quotes.not_a_term", cell=cell)


@dataclass(frozen=True)
class PairedTerm(Term):
    """The expiry or the tenor, as its name says, of a label such as 5Yx10Y."""

    def parse(self, cells: pl.Series) -> tuple[NDArray[Any], Flags]:
        group = 1 if self.name == "expiry" else 2
        halves = [
            cell and (pair[group] if (pair := _PAIR.fullmatch(cell)) else "") for cell in cells
        ]
        return super().parse(pl.Series(halves, dtype=pl.String))


def years_of(labels: Sequence[str]) -> Floats:
    """NaN for a label that is no term."""
    years, accepted = Term("term").parse(pl.Series(labels, dtype=pl.String))
    return np.where(accepted, years, np.nan)


def are_pairs(labels: Sequence[str]) -> bool:
    pairs = [label for label in labels if _PAIR.fullmatch(label) and _in_years(label) == label]
    return 2 * len(pairs) > len(labels)
