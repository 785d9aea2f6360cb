"""Turn the cells under each matched header into values."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import polars as pl
from numpy.typing import NDArray

from assumptions.support.arrays import Flags
from assumptions.support.errors import worded
from assumptions.support.notices import Notice
from assumptions.tables.columns import Choice, Column, Day, Number, Years
from assumptions.tables.grid import CellGrid, empty_cells, few_and_all
from assumptions.tables.headers.matching import Match
from assumptions.tables.values.dates import LOOKS_LIKE_A_DATE, NO_TERM
from assumptions.tables.values.numbers import Digits, decimal_mark, doubt
from assumptions.tables.values.units import unit_named

PLACEHOLDERS = ["-", "n/a", "N/A", "NA", "NULL", "null", "ND", "n.d.", "NaN", "nan", "None"]
SAS_MISSING = "."
Remark = tuple[Flags, Notice]


@dataclass(frozen=True)
class Parsed:
    """One column. `complaint` gives the fault and the fix of a row that is not accepted."""

    column: Column
    values: NDArray[Any]
    accepted: Flags
    empty: Flags
    complaint: Callable[[int], tuple[str, str]]
    remarks: list[Remark] = field(default_factory=list)

    @staticmethod
    def of(column: Column, texts: pl.Series) -> Parsed:
        empty = empty_cells(texts)
        return Parsed(column, *column.parse(texts), empty, lambda i: column.complaint(texts[i]))

    @property
    def wrong(self) -> Flags:
        return ~self.accepted & ~self.empty

    @property
    def missing(self) -> Flags:
        return self.empty & (not self.column.blank)


def parse_columns(
    found: Sequence[tuple[Column, Match, pl.Series]], grid: CellGrid, stated_mark: str | None
) -> tuple[dict[str, Parsed], str | None]:
    """The columns by name, and the decimal mark that was used."""
    parsed: dict[str, Parsed] = {}
    numbers: list[tuple[Number, Match, pl.Series]] = []
    for column, match, cells_given in found:
        texts = _without_placeholders(column, cells_given)
        if isinstance(column, Years) and holds_dates(column, match, texts):
            parsed[column.name] = _from_dates(column, texts)
        elif isinstance(column, Number):
            numbers.append((column, match, texts))
        else:
            parsed[column.name] = Parsed.of(column, texts)

    if (stated_mark or grid.usual_decimal) == "." and all(_is_plain(*n) for n in numbers):
        return parsed | {column.name: Parsed.of(column, texts) for column, _, texts in numbers}, "."
    # Whole numbers read the same with either mark, and tell nothing of it.
    for column, match, texts in numbers:
        if texts.cast(pl.Int64, strict=False).count() == texts.count() and _own_unit(column, match):
            parsed[column.name] = Parsed.of(column, texts)
    numbers = [number for number in numbers if number[0].name not in parsed]
    digits = [Digits.of(texts, _in_percent(match)) for _, match, texts in numbers]
    mark = stated_mark or decimal_mark(grid, digits)
    for (column, match, _), cells in zip(numbers, digits, strict=True):
        parsed[column.name] = _from_digits(column, match, cells, mark, bool(stated_mark))
    return parsed, mark


def _without_placeholders(column: Column, texts: pl.Series) -> pl.Series:
    """Take "n/a" and the like as empty where a value is optional, such as a share's coupon.

    Where an empty cell stands for a figure, such as 0, only SAS's mark for an empty cell is one.
    """
    if not column.blank:
        return texts
    if isinstance(column, Number):
        optional = not np.isfinite(column.default)
    else:
        optional = isinstance(column, Day | Choice)
    marks = [SAS_MISSING, *(PLACEHOLDERS if optional else [])]
    if not few_and_all(texts, lambda cell: cell not in marks):
        empty = texts.is_in(marks).fill_null(False)
        texts = texts.set(empty, None) if empty.any() else texts
    return _without_no_term(texts) if isinstance(column, Day) else texts


def _without_no_term(texts: pl.Series) -> pl.Series:
    return texts.set(texts.str.contains(NO_TERM).fill_null(False), None)


def changed(before: Parsed, values: NDArray[Any], entry: str) -> Parsed:
    """The column with other values. `entry` words the fault of one that leaves the range."""
    assert isinstance(before.column, Number)
    limits = before.column.range

    def complaint(index: int) -> tuple[str, str]:
        if before.wrong[index]:
            return before.complaint(index)
        old, new = float(before.values[index]), float(values[index])
        return worded(entry, old=old, new=new, accepted=limits.describe())

    empty = before.empty & (np.isnan(before.values) | ~before.accepted & before.missing)
    accepted = limits.accepts(values) & ~before.wrong
    return Parsed(before.column, values, accepted, empty, complaint, before.remarks)


def _is_plain(column: Number, match: Match, texts: pl.Series) -> bool:
    numbers = texts.cast(pl.Float64, strict=False)
    return _own_unit(column, match) and numbers.count() == texts.count()


def _own_unit(column: Number, match: Match) -> bool:
    return unit_named(match.unit) in (None, column.unit)


def _in_percent(match: Match) -> bool:
    unit = unit_named(match.unit)
    return unit is not None and unit.quantity == "rate"


def _from_digits(
    column: Number, match: Match, digits: Digits, mark: str | None, stated: bool
) -> Parsed:
    unit = unit_named(match.unit)
    parsed = Parsed.of(column, digits.rewritten(mark, unit, column.unit))
    if (
        unit
        and unit.quantity == "rate"
        and column.range.fraction
        and not match.unit_is_stated
        and may_be_fractions(column, digits)
    ):
        text = Notice("tables.look_like_fractions", unit=match.unit)
        parsed.remarks.append((~parsed.empty & (parsed.values != 0), text))
    if stated:
        return parsed
    if mark and not digits.shows(mark):
        text = Notice("tables.read_as_thousands", mark=mark)
        parsed.remarks.append((digits.in_thousands(mark).to_numpy(), text))
    doubtful = digits.doubtful(mark)
    return replace(
        parsed,
        accepted=parsed.accepted & ~doubtful,
        complaint=lambda i: doubt(digits.texts[i]) if doubtful[i] else parsed.complaint(i),
    )


def may_be_fractions(column: Number, digits: Digits) -> bool:
    if digits.units is not None and digits.units.is_not_null().any():
        return False
    values, accepted = column.parse(digits.rewritten(None, None, column.unit).drop_nulls())
    return bool(accepted.all() and (np.abs(values) <= 1).all())


def holds_dates(column: Years, match: Match, texts: pl.Series) -> bool:
    """Whether a column holds dates. A header such as `échéance` may stand over dates or terms."""
    return match.dated or texts.str.contains(LOOKS_LIKE_A_DATE).sum() * 2 > texts.count()


def _from_dates(column: Years, texts: pl.Series) -> Parsed:
    texts = _without_no_term(texts) if column.ahead else texts
    empty = texts.is_null().to_numpy()
    years = column.of_dates(column.dates.parse(texts)[0])
    values, accepted = np.where(empty, column.default, years), column.range.accepts(years)
    return Parsed(column, values, accepted, empty, lambda i: column.date_complaint(texts[i]))
