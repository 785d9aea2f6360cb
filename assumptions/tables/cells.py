"""Files and frames as grids of text, the header in the first row."""

from __future__ import annotations

import csv
import io
from pathlib import Path
from typing import Any

import polars as pl

from assumptions.errors import InputError

SAVE_AS_CSV = "Save it as CSV in UTF-8, with commas between columns and decimal points."


def read_bytes(path: Path, label: str) -> bytes:
    try:
        return path.read_bytes()
    except OSError as error:
        mend = "Close it in other programs and check your rights on it."
        raise InputError(label, f"cannot be read ({error.strerror})", mend) from None


def cells_of_file(path: Path, label: str) -> pl.DataFrame:
    try:
        text = read_bytes(path, label).decode("utf-8-sig")
    except UnicodeDecodeError:
        raise InputError(label, "is not UTF-8 text", SAVE_AS_CSV) from None
    try:
        rows = list(csv.reader(io.StringIO(text, newline=""), strict=True))
    except csv.Error as error:
        raise InputError(label, f"is not valid CSV ({error})", SAVE_AS_CSV) from None
    if not rows or not rows[0]:
        raise InputError(label, "has no header in its first row", "Start with the column names.")
    width = len(rows[0])
    if width == 1 and any(mark in rows[0][0] for mark in ";\t"):
        raise InputError(label, "has semicolons or tabs between its columns", SAVE_AS_CSV)
    for number, row in enumerate(rows, start=1):
        if row and len(row) != width:
            fault = f"has {len(row)} cells where the header has {width}"
            mend = "Use decimal points, and put text that holds a comma in quotes."
            raise InputError(f"{label}, row {number}", fault, mend)
    schema = [(str(index), pl.String) for index in range(width)]
    return pl.DataFrame([row or [""] * width for row in rows], schema=schema, orient="row")


def cells_of_frame(frame: Any) -> pl.DataFrame:
    """A copy of a pandas or Polars frame. Numbers keep every bit through their shortest text."""
    columns = {}
    for index, name in enumerate(frame.columns):
        if isinstance(frame, pl.DataFrame):
            cells = frame[name].cast(pl.String).replace("NaN", None).to_list()
        else:
            column = frame.iloc[:, index]
            pairs = zip(column.tolist(), column.isna(), strict=True)
            cells = [None if missing else str(cell) for cell, missing in pairs]
        columns[str(index)] = pl.Series([str(name), *cells], dtype=pl.String)
    return pl.DataFrame(columns)
