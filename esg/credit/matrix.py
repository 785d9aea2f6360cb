"""A one-year transition matrix: read, checked, and turned into a generator."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from assumptions.ratings import GRADES, UNRATED, Rating, letter_grade
from assumptions.support.arrays import Floats
from assumptions.support.errors import InputError, Problem, raise_if_any
from assumptions.support.notices import Notice
from assumptions.support.ranges import Range
from assumptions.tables import InputTable, Number, TableSource, read_table
from assumptions.tables.values.units import split_unit
from assumptions.tables.wide import survey

DEFAULT = ("D", "default", "défaut", "defaut")
# Published rows are rounded to 0.01%, and so miss 1 by a few times that.
ROW_TOLERANCE = 1e-3
_ROUNDING = 1e-12
_FROM = Rating("rating", DEFAULT, required=True, aliases=("from", "from/to", "de", ""))


class MigrationGenerator(NamedTuple):
    """Yearly rates of moving between `ratings`, default last. `repairs` says what was changed."""

    ratings: tuple[str, ...]
    rates: Floats
    repairs: list[Notice]


def read_generator(source: TableSource) -> MigrationGenerator:
    """Ratings now down the side; those a year later, and default, across the top."""
    table, headers = _read(source)
    rated = np.flatnonzero(table["rating"] != DEFAULT[0])
    rows = sorted(rated, key=lambda row: GRADES.index(table["rating"][row]))
    ratings = tuple(table["rating"][rows])
    _require_square(table.label, ratings, headers)
    states = [*ratings, DEFAULT[0], *headers.keys() & {UNRATED}]
    cells = np.column_stack([table[headers[state]] for state in states])
    shares, repairs = _summing_to_one(table, cells)
    revived = (table["rating"] == DEFAULT[0]) & (shares[:, : len(ratings)].sum(axis=1) > 0)
    table.refuse(revived, "rating", "a default cannot be left", "Remove this row.")
    shares = shares[rows, : len(ratings) + 1]
    if UNRATED in headers:
        repairs.append(Notice("credit.withdrawn_ratings", file=table.label))
    if not shares.any(axis=1).all():
        raise InputError(table.label, "a rating is always withdrawn", "Check the columns.")
    matrix = np.vstack([shares / shares.sum(axis=1, keepdims=True), np.eye(len(ratings) + 1)[-1]])
    rates, repair = _logarithm(table.label, ratings, matrix)
    return MigrationGenerator(ratings, rates[:-1], [*table.warnings, *repairs, *repair])


def _read(source: TableSource) -> tuple[InputTable, dict[str, str]]:
    """The table, and its column for each state."""
    headers: dict[str, str] = {}
    for header in survey(source, [_FROM])[1]:
        name = split_unit(header)[0]
        is_default = name in map(str.casefold, DEFAULT)
        if state := DEFAULT[0] if is_default else letter_grade(name):
            if state in headers:
                mend = "Give one column for each letter grade, without notches."
                raise InputError(source.label, f"two columns stand for {state}", mend)
            headers[state] = header
    shares = [
        Number(name, Range(0, 100), required=True, blank=True, default=0.0, quantity="rate")
        for name in headers.values()
    ]
    table = read_table(source, [_FROM, *shares])
    table.refuse_repeats("rating")
    return table, headers


def _require_square(label: str, ratings: tuple[str, ...], headers: dict[str, str]) -> None:
    mend = "Give each rating a row and a column, and default a column D."
    faults = [f"there is no column {s}" for s in (*ratings, DEFAULT[0]) if s not in headers]
    faults += [f"there is no row {s}" for s in headers if s in GRADES and s not in ratings]
    raise_if_any([Problem(label, fault, mend) for fault in faults])
    if not ratings:
        raise InputError(label, "no row is a rating", mend)


def _summing_to_one(table: InputTable, cells: Floats) -> tuple[Floats, list[Notice]]:
    """Fractions, from fractions or percentages."""
    sums = cells.sum(axis=1)
    whole = 100 if np.median(sums) > 10 else 1
    gaps = np.abs(sums / whole - 1)
    mend = "Check its cells, and that no column is missing; name withdrawn ratings NR."
    raise_if_any(
        [
            Problem(
                f"{table.label}, row {table.rows[row]} ({table['rating'][row]})",
                f"it sums to {sums[row]:.6g}, not {whole}",
                mend,
            )
            for row in np.flatnonzero(gaps > ROW_TOLERANCE)
        ]
    )
    rounded = Notice("credit.rows_scaled", file=table.label, gap=gaps.max())
    return cells / sums[:, None], [rounded] * bool(gaps.max() > _ROUNDING)


def _logarithm(label: str, ratings: tuple[str, ...], matrix: Floats) -> tuple[Floats, list[Notice]]:
    """Negative rates become 0, and the diagonal makes up for them.

    This is the diagonal adjustment of Israel, Rosenthal and Wei (2001).
    """
    from scipy.linalg import expm, logm

    eigenvalues = np.linalg.eigvals(matrix)
    if np.any((eigenvalues.real < 1e-6) & (np.abs(eigenvalues.imag) < 1e-6)):
        fault = "no process in continuous time comes near it, as an eigenvalue is not positive"
        raise InputError(label, fault, "Check that it is for one year, and that most ratings stay.")
    logarithm, apart = np.real(logm(matrix)), ~np.eye(len(matrix), dtype=bool)
    rates = np.maximum(logarithm, 0) * apart
    rates -= np.diag(rates.sum(axis=1))
    negative = (logarithm < -_ROUNDING) & apart
    if not negative.any():
        return rates, []
    gaps = np.abs(expm(rates) - matrix)
    row, column = np.unravel_index(gaps.argmax(), gaps.shape)
    move = {"start": ratings[row], "end": (*ratings, Notice("credit.default"))[column]}
    count = int(negative.sum())
    return rates, [
        Notice("credit.generator_repaired", file=label, count=count, gap=gaps.max(), **move)
    ]
