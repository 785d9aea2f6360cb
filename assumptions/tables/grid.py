"""A table as it was saved: every cell as text, whatever the format."""

from __future__ import annotations

import re
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import polars as pl

from assumptions.support.arrays import Flags, Integers
from assumptions.support.notices import Notice

# 1,234 and 1.234: the one shape of number that reads two ways.
TWO_WAYS = r"[1-9][0-9]{0,2}[.,][0-9]{3}"
UNCALCULATED = "#formula never calculated"
BLANKS = " \t\n\r\x00\xa0\u2007\u2009\u200b\u202f\u3000\ufeff"
FEW_CELLS = 200  # Python looks at so many in the time that one call to Polars takes to start


class Merge(NamedTuple):
    """Merged cells: their name in Excel, such as B2:B3, and their rows and columns in the grid."""

    name: str
    rows: range
    columns: range


@dataclass(frozen=True)
class CellGrid:
    """Trimmed cells, null where empty, from the file's first row on."""

    cells: pl.DataFrame
    format: str
    encoding: str | None = None
    separator: str | None = None
    sheet: str | None = None
    # Cells in each row of a text file, where a missing one shifts those that follow.
    widths: Integers | None = None
    merges: tuple[Merge, ...] = ()
    has_units_in_formats: bool = False
    # What was left out on the way, such as a stray cell.
    remarks: tuple[Notice, ...] = ()
    # The file's number for the grid's first row: 0 if a header was added above the file.
    first_row: int = 1

    @property
    def usual_decimal(self) -> str | None:
        """The decimal mark that the format implies until a cell shows another."""
        return "." if self.separator == "," or self.format in ("frame", "aligned") else None

    @property
    def stores_numbers(self) -> bool:
        """Whether the format stores numbers. Their decimal point is then ours, not the user's."""
        return self.format in ("xlsx", "parquet") or self.hides_formats

    @property
    def hides_formats(self) -> bool:
        """Whether it is a workbook whose number formats, merges and errors cannot be seen."""
        return self.format in ("xls", "xlsb", "ods")


def few_and_all(cells: pl.Series, holds: Callable[[str], object]) -> bool:
    """Whether a column is short and `holds` of each filled cell: a cheap way to skip a step."""
    return len(cells) <= FEW_CELLS and all(holds(c) for c in cells.to_list() if c is not None)


def empty_cells(cells: pl.Series) -> Flags:
    return cells.is_null().to_numpy() if cells.has_nulls() else np.zeros(len(cells), dtype=bool)


def trimmed(cells: pl.DataFrame) -> pl.DataFrame:
    """Strip the cells' spaces, a column at a time so that a large table is never held twice."""
    return pl.DataFrame([_trimmed(column) for column in cells])


def _trimmed(column: pl.Series) -> pl.Series:
    if few_and_all(column, lambda cell: cell and cell == cell.strip(BLANKS)):
        return column
    if column.str.len_bytes().min() != 0 and not column.str.contains_any(list(BLANKS)).any():
        return column  # looking costs less than stripping
    stripped = column.str.strip_chars(BLANKS)
    lengths = stripped.str.len_bytes()
    if lengths.min() != 0 and lengths.equals(column.str.len_bytes()):
        return column
    return stripped.set(lengths == 0, None)


def number_texts(numbers: pl.Series) -> pl.Series:
    """Stored numbers as exact text. 1.234 becomes 1.2340, which cannot be taken for 1,234."""
    if len(numbers) > 10_000 and numbers.head(1000).n_unique() < 300:  # ages, rates and the like
        distinct = numbers.unique().drop_nulls()
        if 0 < len(distinct) <= 10_000:
            return numbers.replace_strict(distinct, number_texts(distinct), default=None)
    texts = numbers.cast(pl.String)
    if numbers.dtype.is_integer():
        return texts
    if not few_and_all(texts, lambda text: text != "NaN"):
        texts = texts.replace("NaN", None)
    texts = texts.str.strip_suffix(".0")
    if few_and_all(texts, lambda text: not re.search(f"{TWO_WAYS}$", text)):
        return texts
    return texts.str.replace(f"^(-?{TWO_WAYS})$", "${1}0")
