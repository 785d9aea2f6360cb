"""One sheet of an xlsx workbook."""

from __future__ import annotations

import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from decimal import Decimal
from pathlib import Path
from typing import Any
from xml.etree.ElementTree import ParseError

import polars as pl

from assumptions.support.errors import InputError, suggest
from assumptions.tables.formats.limits import check_size
from assumptions.tables.formats.sheet_marks import SheetMarks, filled_sheets, read_marks
from assumptions.tables.grid import CellGrid, number_texts, trimmed
from assumptions.tables.values.names import plain

SAVE_AS_XLSX = "Save it from Excel as .xlsx with no password, or as CSV."


class SeveralSheetsError(InputError):
    def __init__(self, label: str, sheets: list[str]) -> None:
        mend = f'Name one in the study: {{ file = "{label}", sheet = "{sheets[0]}" }}.'
        super().__init__(label, f"has several sheets ({', '.join(sheets)})", mend)
        self.sheets = sheets

    def __reduce__(self) -> tuple[Any, ...]:
        return InputError, tuple(self.problems[0])


@contextmanager
def _opened(path: Path, label: str) -> Iterator[tuple[Any, zipfile.ZipFile]]:
    import fastexcel

    try:
        with zipfile.ZipFile(path) as archive:
            check_size(label, sum(part.file_size for part in archive.infolist()), "bytes unpacked")
            archive.getinfo("xl/workbook.xml")
            yield fastexcel.read_excel(path.read_bytes()), archive
    except (fastexcel.FastExcelError, zipfile.BadZipFile, KeyError, ParseError, OSError):
        raise InputError(label, "cannot be opened as an xlsx workbook", SAVE_AS_XLSX) from None


def sheet_names(path: Path, label: str) -> list[str]:
    with _opened(path, label) as (book, _):
        return list(book.sheet_names)


def grid_of_workbook(path: Path, label: str, sheet: str | None) -> CellGrid:
    with _opened(path, label) as (book, archive):
        name = (
            _only_sheet(book, archive, label) if sheet is None else _named_sheet(book, label, sheet)
        )
        marks = read_marks(archive, name, label)
        columns = _columns(book, name, marks)
    if not columns:
        raise InputError(label, f"sheet '{name}' is empty", "Name another with sheet = ...")
    return CellGrid(trimmed(pl.DataFrame(columns)), "xlsx", sheet=name)


def _named_sheet(book: Any, label: str, sheet: str) -> str:
    alike = [name for name in book.sheet_names if plain(name) == plain(sheet)]
    if sheet not in alike and len(alike) != 1:
        raise InputError(label, f"has no sheet '{sheet}'", suggest(sheet, book.sheet_names))
    return sheet if sheet in alike else alike[0]


def _only_sheet(book: Any, archive: zipfile.ZipFile, label: str) -> str:
    names = filled_sheets(archive) if len(book.sheet_names) > 1 else book.sheet_names
    if len(names) > 1:
        raise SeveralSheetsError(label, names)
    return (names or book.sheet_names)[0]


def _columns(book: Any, name: str, marks: SheetMarks) -> dict[str, pl.Series]:
    """A sheet's columns. Numbers are read again, as the library's text keeps only nine decimals.

    Only a stored number reads as a number and as a boolean too, which sets it apart from text.
    """
    sheet, *others = (
        book.load_sheet(name, header_row=None, skip_rows=0, dtypes=kind)
        for kind in ("string", "float", "boolean")
    )
    if not sheet.width:
        return {}
    first = sheet.selected_columns[0].absolute_index
    columns = []
    readings = zip(*(loaded.to_polars() for loaded in (sheet, *others)), strict=True)
    for index, (texts, numbers, flags) in enumerate(readings, start=first):
        stored = flags.is_not_null() & numbers.is_not_null() & ~texts.is_in(["true", "false"])
        column = number_texts(numbers).zip_with(stored.fill_null(False), texts)
        columns.append(_marked(column, stored.fill_null(False), index, marks))
    return {str(index): column for index, column in enumerate(columns)}


def _marked(column: pl.Series, stored: pl.Series, index: int, marks: SheetMarks) -> pl.Series:
    """Show percentages and errors as Excel does: 0.015 shown as 1.5% under "(%)" is 1.5%."""
    percentages, errors = marks.percentages.get(index, []), marks.errors.get(index, {})
    if not percentages and not errors:
        return column
    cells, is_number = column.to_list(), stored.to_list()
    for row in percentages:
        if row < len(cells) and is_number[row]:
            cells[row] = f"{Decimal(cells[row]).scaleb(2):f}%"
    for row, error in errors.items():
        if row < len(cells):
            cells[row] = error
    return pl.Series(cells, dtype=pl.String)
