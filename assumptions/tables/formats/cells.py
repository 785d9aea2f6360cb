"""Files and frames as grids of text. A file's format is told from its content, not its name."""

from __future__ import annotations

from dataclasses import replace
from pathlib import Path
from typing import Any

import polars as pl

from assumptions.support.errors import InputError
from assumptions.tables.formats.archives import (
    GZIP,
    SIGNATURE_BYTES,
    ZIP,
    SeveralPagesError,
    format_shown,
)
from assumptions.tables.formats.archives import content_of as content_of
from assumptions.tables.formats.archives import read_bytes as read_bytes
from assumptions.tables.formats.decoding import as_utf8
from assumptions.tables.formats.delimited import grid_of_text
from assumptions.tables.formats.limits import check_shape
from assumptions.tables.formats.text_layouts import from_aligned, from_prophet
from assumptions.tables.formats.workbook import WORKBOOK_FORMATS, grid_of_sheet
from assumptions.tables.formats.xtbml import grid_of_xtbml, is_xtbml
from assumptions.tables.grid import CellGrid, number_texts, trimmed


def format_of(path: Path, label: str, member: str | None = None) -> str:
    """The format of a file or of the one that it packs; "zip" if it packs several."""
    start = read_bytes(path, label, SIGNATURE_BYTES)
    try:
        is_packed = start.startswith((GZIP, ZIP))
        return format_shown(content_of(path, label, member) if is_packed else start)
    except SeveralPagesError:
        return "zip"


def grid_of_file(
    path: Path,
    label: str,
    sheet: str | None = None,
    encoding: str | None = None,
    member: str | None = None,
) -> CellGrid:
    data = content_of(path, label, member)
    found = format_shown(data)
    if found in WORKBOOK_FORMATS:
        return grid_of_sheet(data, label, sheet)
    if found == "xml" and is_xtbml(data):
        return grid_of_xtbml(as_utf8(data, label, encoding)[0], label)
    if found not in ("csv", "parquet"):
        raise InputError.of(label, f"formats.other.{'packed' if found == 'zip' else found}")
    if sheet is not None:
        raise InputError.of(label, "formats.not_a_workbook", sheet=sheet)
    if found == "parquet":
        return CellGrid(trimmed(_cells_of_parquet(data, label)), "parquet")
    data, encoding = as_utf8(data, label, encoding)
    if rows := from_prophet(data, label):
        return replace(grid_of_text(rows, encoding, label), format="prophet")
    if rows := from_aligned(data):
        return replace(grid_of_text(rows, encoding, label), format="aligned")
    return grid_of_text(data, encoding, label)


def _cells_of_parquet(data: bytes, label: str) -> pl.DataFrame:
    try:
        table = pl.scan_parquet(data)
        check_shape(label, table.select(pl.len()).collect().item(), len(table.collect_schema()))
        return cells_of_frame(table.collect())
    except (pl.exceptions.PolarsError, pl.exceptions.PanicException, OSError):
        raise InputError.of(label, "formats.damaged_parquet") from None


def cells_of_frame(frame: Any) -> pl.DataFrame:
    """A copy of a pandas or Polars frame, its header in the first row."""
    if isinstance(frame, pl.DataFrame):
        columns = [_texts(column) for column in frame]
    else:
        if any(name is not None and name not in frame.columns for name in frame.index.names):
            frame = frame.reset_index()
        columns = [_pandas_texts(frame.iloc[:, index]) for index in range(frame.shape[1])]
    named = enumerate(zip(frame.columns, columns, strict=True))
    return pl.DataFrame({str(i): pl.Series([str(name)]).append(c) for i, (name, c) in named})


def _texts(column: pl.Series) -> pl.Series:
    if column.dtype.is_numeric():
        return number_texts(column)
    try:
        return column.cast(pl.String)
    except pl.exceptions.PolarsError:
        # Lists and the like: harmless in a column that is not used, and refused in one that is.
        return pl.repeat(f"<{column.dtype}>", len(column), eager=True)


def _pandas_texts(column: Any) -> pl.Series:
    values = column.to_numpy()
    if values.dtype.kind in "fiu":
        return number_texts(pl.Series(values))
    pairs = zip(column.tolist(), column.isna(), strict=True)
    return pl.Series([None if missing else str(cell) for cell, missing in pairs], dtype=pl.String)
