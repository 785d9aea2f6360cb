"""Files and frames as grids of text. A file's format is told from its content, not its name."""

from __future__ import annotations

from pathlib import Path
from typing import Any

import polars as pl

from assumptions.support.errors import InputError
from assumptions.tables.formats.decoding import as_utf8
from assumptions.tables.formats.delimited import grid_of_text
from assumptions.tables.formats.limits import check_shape, check_size
from assumptions.tables.formats.workbook import SAVE_AS_XLSX, grid_of_workbook
from assumptions.tables.grid import CellGrid, number_texts, trimmed

SIGNATURES = {b"PK\x03\x04": "xlsx", b"PAR1": "parquet", b"\xd0\xcf\x11\xe0": "xls"}


def read_bytes(path: Path, label: str, count: int = -1) -> bytes:
    try:
        check_size(label, path.stat().st_size)
        with path.open("rb") as file:
            return file.read(count)
    except OSError as error:
        mend = "Close it in other programs and check your rights on it."
        raise InputError(label, f"cannot be read ({error.strerror})", mend) from None


def format_of(path: Path, label: str) -> str:
    return SIGNATURES.get(read_bytes(path, label, 4), "csv")


def grid_of_file(
    path: Path, label: str, sheet: str | None = None, encoding: str | None = None
) -> CellGrid:
    found = format_of(path, label)
    if found == "xls":
        raise InputError(label, "is an Excel 97 workbook, or has a password", SAVE_AS_XLSX)
    if found == "xlsx":
        return grid_of_workbook(path, label, sheet)
    if sheet is not None:
        raise InputError(label, f"is not a workbook, so has no sheet '{sheet}'", "Remove sheet.")
    if found == "parquet":
        return CellGrid(trimmed(_cells_of_parquet(path, label)), "parquet")
    return grid_of_text(*as_utf8(read_bytes(path, label), label, encoding), label)


def _cells_of_parquet(path: Path, label: str) -> pl.DataFrame:
    try:
        table = pl.scan_parquet(path, glob=False)
        check_shape(label, table.select(pl.len()).collect().item(), len(table.collect_schema()))
        return cells_of_frame(table.collect())
    except (pl.exceptions.PolarsError, pl.exceptions.PanicException, OSError):
        raise InputError(label, "is a damaged Parquet file", "Write it again.") from None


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
