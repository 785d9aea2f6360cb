"""Rows as frames, on their way from one study's tables to the next one's."""

from __future__ import annotations

import math
from collections.abc import Collection, Mapping, Sequence
from typing import Any, TypeAlias

import numpy as np
import polars as pl
from numpy.typing import NDArray

from assumptions.support.arrays import Flags
from assumptions.support.ranges import AGE, INTEREST_RATE, YEARS
from assumptions.tables import Column, InputTable, Number
from portfolios.liabilities.lives import group_rows

Columns: TypeAlias = dict[str, NDArray[Any]]

# A row must count some contract. This is the count of one that holds none of its own.
NO_CONTRACT = 1e-12
# The id of money that has left its contract's table, for units or for euros.
SWITCHED_ID = "(switched)"


def a_year_older(table: InputTable) -> Columns:
    """The table's columns, with each life a year older. New contracts are half a year old."""
    columns = dict(table.columns)
    for name, allowed in (("age", AGE), ("spouse_age", AGE), ("seniority", YEARS)):
        if name in columns:
            columns[name] = np.minimum(columns[name] + 1, allowed.high)
    if "seniority" in columns:
        columns["seniority"] = columns["seniority"] - 0.5 * (table.rows == 0)
    return columns


def a_year_less(years: NDArray[Any]) -> NDArray[Any]:
    return np.maximum(years - 1, 0)


def as_last_rate(credited: Any) -> Any:
    """A credited rate within what a study may state. `limits.py` warns where that changes it."""
    return np.clip(credited, INTEREST_RATE.low, INTEREST_RATE.high)


def frame_of(columns: Mapping[str, Any], rows: Flags | None = None) -> pl.DataFrame:
    """The chosen `rows`. A column may be one value for them all."""
    chosen = slice(None) if rows is None or rows.all() else rows
    arrays = {name: each[chosen] for name, each in columns.items() if isinstance(each, np.ndarray)}
    frame = pl.DataFrame([_series(name, values) for name, values in arrays.items()])
    return frame.with_columns(
        pl.lit(each).alias(name) for name, each in columns.items() if name not in arrays
    )


def _series(name: str, values: NDArray[Any]) -> pl.Series:
    if values.dtype.kind not in "OU":
        return pl.Series(name, values)
    return pl.Series(name, values.tolist(), dtype=pl.String)


def in_force(columns: Columns, amounts: Collection[str]) -> pl.DataFrame:
    """The rows that still count a contract.

    A product that would leave its fund keeps one empty row, since other inputs may name it.
    """
    kept = columns["count"] > 0
    if kept.all():
        return frame_of(columns)
    group, first = group_rows(columns["product"], columns["fund"])
    empty = np.zeros_like(kept)
    empty[first[np.bincount(group, kept) == 0]] = True
    nothing = {name: np.where(empty, 0.0, columns[name]) for name in amounts}
    count = np.where(empty, NO_CONTRACT, columns["count"])
    return frame_of({**columns, **nothing, "count": count}, kept | empty)


def condensed(frame: pl.DataFrame, amounts: Sequence[str]) -> pl.DataFrame:
    """Add up the rows that differ only by their `amounts`. An empty amount stays empty."""
    keys = [name for name in frame.columns if name not in amounts]
    added = frame.group_by(keys, maintain_order=True).agg(pl.col(*amounts).sum())
    return added.select(frame.columns)


def with_switched_condensed(frame: pl.DataFrame) -> pl.DataFrame:
    """Switched money has no contract of its own, so like rows of it become one."""
    switched = pl.col("id") == SWITCHED_ID
    own = frame.filter(switched)
    if own.is_empty():
        return frame
    terms = [name for name in ("term", "contract_term") if name in frame.columns]
    whole = pl.col("age", "seniority").floor(), pl.col(*terms).ceil()
    own = condensed(own.with_columns(*whole, count=NO_CONTRACT), ["reserve"])
    return pl.concat([frame.filter(~switched), own])


def stacked(frames: Sequence[pl.DataFrame], declared: Sequence[Column]) -> pl.DataFrame:
    """One frame with every declared column. Where a part lacks one, it has its default."""
    names = [each.name for each in declared if each.default is not None]
    whole = []
    for frame in frames:
        absent = (each for each in declared if each.name in set(names) - set(frame.columns))
        filled = frame.with_columns(pl.lit(_default(each)).alias(each.name) for each in absent)
        whole.append(filled.select(names))
    return pl.concat(whole)


def _default(column: Column) -> Any:
    return float(column.default) if isinstance(column, Number) else column.default


def as_written(
    frame: pl.DataFrame,
    declared: Sequence[Column],
    given: Collection[str],
    lent: Collection[str] = (),
) -> pl.DataFrame:
    """Keep the columns that were `given` or now say something, with empty cells for no value.

    A product would fill the empty cells of a `lent` column, so "no end" is there the longest term.
    """
    written = []
    for column in (each for each in declared if each.name in frame.columns):
        name, values = column.name, frame[column.name]
        if name not in given and name not in lent and (values == _default(column)).all():
            continue
        if isinstance(column, Number):
            endless = column.range.high if name in lent else None
            values = values.fill_nan(None).replace(math.inf, endless)
        else:
            values = values.replace("", None)
        if values.null_count() < len(values):
            written.append(values)
    # The reader takes a last row that starts with an empty cell for a possible total.
    return pl.DataFrame(sorted(written, key=lambda each: each.name not in ("product", "class")))
