"""A one-year transition matrix: read, checked, and turned into a generator."""

from __future__ import annotations

import re
from typing import NamedTuple

import numpy as np

from assumptions.ratings import GRADES, UNRATED, Rating, letter_grade
from assumptions.support.arrays import Floats
from assumptions.support.errors import InputError, Problem, raise_if_any
from assumptions.support.notices import Notice
from assumptions.support.ranges import POSITIVE, Range
from assumptions.tables import InputTable, Number, TableSource, Text, read_table
from assumptions.tables.preview import mapped, preview
from assumptions.tables.values.names import as_key, words_of
from assumptions.tables.values.units import split_unit

DEFAULT = ("D", "default", "défaut", "defaut", "def", "defaults", "SD", "SD/D", "D/SD")
# Published rows are rounded to 0.01%, and so miss 1 by a few times that.
ROW_TOLERANCE = 1e-3
_ROUNDING = 1e-12
_FROM = Text("rating", required=True, aliases=("from", "from/to", "de", ""))
"""Today's rating. Each rating a year later, and `D` for default, then has a column."""
_WEIGHT = Number("weight", POSITIVE, default=1.0, aliases=("issuers", "count", "poids"))
"""The row's weight, where several notches are averaged into one grade."""
_MANY = r"([2-9]|10|15|20|two|three|five|seven|ten|deux|trois|cinq|sept|dix)"
_SEVERAL_YEARS = re.compile(
    rf"\b{_MANY} ?(year|yr|y) (\w+ ){{0,3}}(transition|migration)|\b(a|horizon( de)?) {_MANY} ans\b"
)
_ONE_YEAR = re.compile(r"\b((one|1) ?(year|yr|y)|(un|1) an|annu\w+)\b")
_HINTS = [Text(name) for name in (*GRADES, "Baa", "Ba", "Caa", "D", "default")]


class MigrationGenerator(NamedTuple):
    """Yearly rates of moving between `ratings`, default last. `repairs` says what was changed."""

    ratings: tuple[str, ...]
    rates: Floats
    repairs: list[Notice]


class _Published(NamedTuple):
    """`cells[start, end]`, with the states of each axis; and each start's weight and place."""

    cells: Floats
    starts: list[str]
    ends: list[str]
    weights: Floats
    places: list[Notice]


def read_generator(source: TableSource) -> MigrationGenerator:
    """Ratings now down the side; those a year later, and default, across the top."""
    table, headers = _read(source)
    found, label = _by_start(table, headers), table.label
    ratings = tuple(grade for grade in GRADES if grade in found.starts)
    _require_square(label, ratings, found.ends)
    states = [*ratings, DEFAULT[0], *[UNRATED] * (UNRATED in found.ends)]
    starts, ends = np.array(found.starts), np.array(found.ends)
    cells = np.column_stack([found.cells[:, ends == state].sum(axis=1) for state in states])
    shares, repairs = _summing_to_one(label, found.places, cells)
    for row in np.flatnonzero((starts == DEFAULT[0]) & shares[:, : len(ratings)].any(axis=1)):
        raise InputError.of(found.places[row], "ratings.default_left")
    shares = shares[:, : len(ratings) + 1]
    if UNRATED in states:
        repairs.append(Notice("credit.withdrawn_ratings", file=label))
    if not shares[starts != UNRATED].any(axis=1).all():
        raise InputError.of(label, "ratings.always_withdrawn")
    rows = []
    for rating in ratings:
        notches, weights = shares[starts == rating], found.weights[starts == rating]
        rows.append(np.average(notches / notches.sum(axis=1, keepdims=True), 0, weights))
    folded = [rating for rating in ratings if found.starts.count(rating) > 1]
    if folded and "weight" not in table.given:
        repairs.append(Notice("ratings.notches_folded", file=label, ratings=folded))
    rates, repair = _logarithm(label, ratings, np.vstack([*rows, np.eye(len(ratings) + 1)[-1]]))
    return MigrationGenerator(ratings, rates[:-1], [*table.warnings, *repairs, *repair])


def _state(written: str) -> str | None:
    name = split_unit(written)[0]
    return DEFAULT[0] if words_of(name) in map(words_of, DEFAULT) else letter_grade(name)


def _read(source: TableSource) -> tuple[InputTable, dict[str, str]]:
    """The table, and the state of each of its columns."""
    seen = preview(source, [_FROM, _WEIGHT, *_HINTS])
    side = seen.found.get("rating", seen.corner)
    for text in () if "rating" in source.mapping else (side, *seen.titles):
        if _SEVERAL_YEARS.search(words := words_of(text)) and not _ONE_YEAR.search(words):
            key = as_key("columns", {"rating": side})
            raise InputError.of(source.label, "ratings.several_years", text=text, key=key)
    headers = {
        name: state for name in seen.names if name and name != side and (state := _state(name))
    }
    shares = [
        Number(name, Range(0, 100), required=True, blank=True, quantity="rate") for name in headers
    ]
    # Mapped to themselves, AA+ and AA- are told apart by their exact spelling.
    source = mapped(source, rating=side, **{name: name for name in headers})
    table = read_table(source, [_FROM, _WEIGHT, *shares])
    table.refuse_repeats("rating")
    for row, written in enumerate(table["rating"]):
        if not _state(written):
            raise InputError(table.place(row, "rating"), *Rating("rating").complaint(written))
    return table, headers


def _by_start(table: InputTable, headers: dict[str, str]) -> _Published:
    """A matrix whose columns add up, as its rows do not, has today's ratings across the top."""
    if not headers:
        raise InputError.of(table.label, "ratings.no_column", state=DEFAULT[0])
    cells = np.nan_to_num(np.column_stack([table[name] for name in headers]))
    down, across = [str(_state(name)) for name in table["rating"]], list(headers.values())
    by_row, by_column = (np.median(_gaps(cells.sum(axis=axis))[0]) for axis in (1, 0))
    if by_column <= ROW_TOLERANCE and by_row > max(by_column, _ROUNDING) and DEFAULT[0] in down:
        places = [Notice("ratings.column", file=table.label, name=name) for name in headers]
        return _Published(cells.T, across, down, np.ones(len(across)), places)
    rows = zip(table.rows.tolist(), table["rating"], strict=True)
    places = [Notice("ratings.row", file=table.label, row=row, name=name) for row, name in rows]
    return _Published(cells, down, across, table["weight"], places)


def _require_square(label: str, ratings: tuple[str, ...], ends: list[str]) -> None:
    columns = [state for state in (*ratings, DEFAULT[0]) if state not in ends]
    rows = [state for state in GRADES if state in ends and state not in ratings]
    raise_if_any(
        [Problem.of(label, "ratings.no_column", state=state) for state in columns]
        + [Problem.of(label, "ratings.no_row", state=state) for state in rows]
    )
    if not ratings:
        raise InputError.of(label, "ratings.no_ratings")


def _gaps(sums: Floats) -> tuple[Floats, int]:
    """How far each sum is from the whole, which is 1 or 100."""
    whole = 100 if np.median(sums) > 10 else 1
    return np.abs(sums / whole - 1), whole


def _summing_to_one(label: str, places: list[Notice], cells: Floats) -> tuple[Floats, list[Notice]]:
    """Fractions, from fractions or percentages."""
    sums = cells.sum(axis=1)
    gaps, whole = _gaps(sums)
    raise_if_any(
        [
            Problem.of(places[row], "ratings.wrong_sum", total=sums[row], whole=whole)
            for row in np.flatnonzero(gaps > ROW_TOLERANCE)
        ]
    )
    rounded = Notice("credit.rows_scaled", file=label, gap=gaps.max())
    return cells / sums[:, None], [rounded] * bool(gaps.max() > _ROUNDING)


def _logarithm(label: str, ratings: tuple[str, ...], matrix: Floats) -> tuple[Floats, list[Notice]]:
    """Negative rates become 0, and the diagonal makes up for them.

    This is the diagonal adjustment of Israel, Rosenthal and Wei (2001).
    """
    from scipy.linalg import expm, logm

    eigenvalues = np.linalg.eigvals(matrix)
    if np.any((eigenvalues.real < 1e-6) & (np.abs(eigenvalues.imag) < 1e-6)):
        raise InputError.of(label, "ratings.no_generator")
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
