"""Tell a totals row from data. Total is also an issuer, so the word alone proves nothing."""

from __future__ import annotations

import re
from collections.abc import Sequence

import numpy as np
import polars as pl

from assumptions.support.arrays import Flags, Floats
from assumptions.tables.columns import Choice, Column, Number
from assumptions.tables.grid import few_and_all
from assumptions.tables.steps.parsing import Parsed

_WORDS = "total|totals|totaux|somme|sum|ensemble|cumul"
_FIRST_WORD = rf"^(?:sous[- ]|sub[- ]?|grand )?(?:{_WORDS})\b"
_LAST_WORD = r" total$"  # as in a pivot table's "Épargne Total"
LABEL = f"(?i){_FIRST_WORD}|{_LAST_WORD}"
_OF_ALL = r"(?i)^(?:g[eé]n[eé]ral|global|grand|sous|sub|\(.*\))?$"
ROUNDING = 1e-4
EXACT = 1e-9


def find_totals(
    labels: Sequence[pl.Series], columns: Sequence[Parsed]
) -> tuple[Flags, Flags, Flags]:
    """Flag three kinds of row: totals, totals that do not add up, and rows that may be either.

    A total is so labelled, cannot be read as data, and has a cell that is the sum of other rows.
    """
    labelled = _any([labelled_total(cells) for cells in labels])
    faulty = _any([column.wrong | column.missing for column in columns])
    classed = _any(
        [labelled & False, *(c.accepted for c in columns if isinstance(c.column, Choice))]
    )
    numbers = [column for column in columns if isinstance(column.column, Number)]
    amounts = [c for c in numbers if _is_amount(c.column)]
    unnamed = np.zeros_like(labelled)
    unnamed[-1] = len(labelled) > 2 and labels[0][-1] is None and not classed[-1]
    if not numbers or not (labelled | unnamed).any():
        return labelled & False, labelled & False, labelled & False
    suspects = (labelled | unnamed) & faulty
    sums = suspects
    if not amounts and len(labelled) > 2:  # in a table of rates, a total may well read as data
        sums = suspects | _any([_totals_other_rows(cells) for cells in labels])
    totals = sums & _any([_adds_up(c, sums, ROUNDING) for c in amounts or numbers])
    either = (labelled | unnamed) & ~faulty & bool(amounts)
    for column in amounts:
        either &= _adds_up(column, labelled | unnamed, EXACT) | column.empty
    either &= _any([either & False, *(~column.empty for column in amounts)])
    return totals, suspects & labelled & ~totals & ~classed, either


def labelled_total(cells: pl.Series) -> Flags:
    """Two searches, each from one end of the cell, are faster than one through all of it."""
    if few_and_all(cells, lambda cell: not re.search(_WORDS, cell, re.IGNORECASE)):
        return np.zeros(len(cells), dtype=bool)
    first, last = (cells.str.contains(f"(?i){word}") for word in (_FIRST_WORD, _LAST_WORD))
    return (first | last).fill_null(False).to_numpy()


def _totals_other_rows(cells: pl.Series) -> Flags:
    """`Total`, or `Épargne Total` among rows of `Épargne`. `Taux Fixe Total` alone is a name."""
    rest = cells.str.replace(LABEL, "").str.strip_chars(" :-")
    is_known = rest.str.contains(_OF_ALL) | rest.is_in(cells.drop_nulls().implode())
    return labelled_total(cells) & is_known.fill_null(False).to_numpy()


def _is_amount(column: Column) -> bool:
    return isinstance(column, Number) and column.unit.quantity == "amount"


def _any(flags: Sequence[Flags]) -> Flags:
    return np.logical_or.reduce(flags)


def _adds_up(column: Parsed, is_total: Flags, tolerance: float) -> Flags:
    """Which cells are the sum of the data above, since the last total, or in the whole table."""
    values: Floats = np.where(column.empty | ~np.isfinite(column.values), 0, column.values)
    return are_sums(values, is_total, tolerance)


def are_sums(values: Floats, is_total: Flags, tolerance: float) -> Flags:
    above = np.cumsum(np.where(is_total, 0, values))
    rows = np.flatnonzero(is_total)
    sums = (above[rows], np.diff(above[rows], prepend=0), above[-1])
    found = np.zeros_like(is_total)
    found[rows] = _any([np.isclose(values[rows], total, tolerance, 0) for total in sums])
    return found & (values != 0)
