"""One sheet of a workbook: xlsx with all that Excel shows, and the values of xls, xlsb and ods."""

from __future__ import annotations

import io
import re
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from decimal import Decimal
from pathlib import Path
from typing import Any
from xml.etree.ElementTree import ParseError

import polars as pl

from assumptions.support.errors import InputError, suggest
from assumptions.support.notices import Notice
from assumptions.tables.formats.archives import DAMAGE, SeveralPagesError, content_of, format_shown
from assumptions.tables.formats.far_cells import check_open_document, without_far_cells
from assumptions.tables.formats.limits import check_size
from assumptions.tables.formats.sheet_marks import (
    BUILT_IN_PERCENT,
    SheetMarks,
    filled_sheets,
    part_of,
    read_marks,
)
from assumptions.tables.grid import CellGrid, Merge, number_texts, trimmed
from assumptions.tables.values.names import plain

WORKBOOK_FORMATS = ("xlsx", "xls", "xlsb", "ods")
FIGURE = re.compile(r"-?[\d.,]+(?:e-?\d+)?(?:%| \D+)?")


@contextmanager
def _opened(data: bytes, label: str) -> Iterator[Any]:
    import fastexcel

    kind = format_shown(data)
    try:
        if kind != "xls":
            archive = zipfile.ZipFile(io.BytesIO(data))
            check_size(label, sum(part.file_size for part in archive.infolist()), "unpacked")
            _check_count_of_texts(archive)
            if kind == "ods":
                check_open_document(archive.read("content.xml"), label)
        yield fastexcel.read_excel(data)
    except InputError:
        raise
    except (fastexcel.FastExcelError, LookupError, ParseError, *DAMAGE):
        raise InputError.of(label, "formats.damaged_workbook", kind=kind) from None


def _check_count_of_texts(archive: zipfile.ZipFile) -> None:
    """The library sets aside room for as many texts as are announced, and aborts if it cannot."""
    for part in archive.infolist():
        if part.filename.lower().endswith("sharedstrings.xml"):
            with archive.open(part) as texts:
                counts = re.findall(rb"uniqueCount\s*=\s*[\"']\+?(\d+)", texts.read(2**16))
            if any(int(count) > max(part.file_size, 10**6) for count in counts):
                raise zipfile.BadZipFile


def sheet_names(path: Path, label: str, member: str | None = None) -> list[str]:
    with _opened(content_of(path, label, member), label) as book:
        return list(book.sheet_names)


def grid_of_workbook(
    path: Path, label: str, sheet: str | None, member: str | None = None
) -> CellGrid:
    return grid_of_sheet(content_of(path, label, member), label, sheet)


def grid_of_sheet(data: bytes, label: str, sheet: str | None) -> CellGrid:
    kind, marks, strays = format_shown(data), SheetMarks({}, {}, []), list[str]()
    with _opened(data, label) as book:
        name = _only_sheet(book, data, label) if sheet is None else _named_sheet(book, label, sheet)
        if kind == "xlsx":
            archive = zipfile.ZipFile(io.BytesIO(data))
            content, strays = without_far_cells(archive.read(part_of(archive, name)), label)
            marks = read_marks(archive, content)
            if strays:
                book = _reopened(archive, name, content)
        columns, first = _columns(book, name, marks)
    if not columns:
        raise InputError.of(label, "formats.empty_sheet", sheet=name)
    cells, merges = _with_merges_filled(trimmed(pl.DataFrame(columns)), marks.merges, first)
    remarks = (Notice("formats.strays", cells=strays, count=len(strays)),) if strays else ()
    worded = any(
        each != BUILT_IN_PERCENT for rows in marks.shown.values() for each in rows.values()
    )
    return CellGrid(
        cells, kind, sheet=name, merges=merges, has_units_in_formats=worded, remarks=remarks
    )


def _reopened(archive: zipfile.ZipFile, sheet: str, content: bytes) -> Any:
    """The same workbook, in which a sheet has another content."""
    import fastexcel

    data, changed = io.BytesIO(), part_of(archive, sheet)
    with zipfile.ZipFile(data, "w") as copy:
        for part in archive.namelist():
            copy.writestr(part, content if part == changed else archive.read(part))
    return fastexcel.read_excel(data.getvalue())


def _named_sheet(book: Any, label: str, sheet: str) -> str:
    alike = [name for name in book.sheet_names if plain(name) == plain(sheet)]
    if sheet not in alike and len(alike) != 1:
        suggestion = suggest(sheet, book.sheet_names)
        raise InputError.of(label, "formats.no_sheet", sheet=sheet, suggestion=suggestion)
    return sheet if sheet in alike else alike[0]


def _only_sheet(book: Any, data: bytes, label: str) -> str:
    names = book.sheet_names
    if len(names) > 1 and format_shown(data) == "xlsx":
        names = filled_sheets(zipfile.ZipFile(io.BytesIO(data)))
    elif len(names) > 1:
        sheets = (book.load_sheet(name, header_row=None, n_rows=1) for name in names)
        names = [sheet.name for sheet in sheets if sheet.width and sheet.visible == "visible"]
    if len(names) > 1:
        raise SeveralPagesError(label, "sheet", names)
    return (names or book.sheet_names)[0]


def _columns(book: Any, name: str, marks: SheetMarks) -> tuple[dict[str, pl.Series], int]:
    """A sheet's columns, and where the first stands.

    Numbers are read again, as the library's text keeps only nine decimals. Only a stored number
    reads as a number and as a boolean too, which sets it apart from text.
    """
    sheet, *others = (
        book.load_sheet(name, header_row=None, skip_rows=0, dtypes=kind)
        for kind in ("string", "float", "boolean")
    )
    if not sheet.width:
        return {}, 0
    first = sheet.selected_columns[0].absolute_index
    columns = []
    readings = zip(*(loaded.to_polars() for loaded in (sheet, *others)), strict=True)
    for index, (texts, numbers, flags) in enumerate(readings, start=first):
        stored = flags.is_not_null() & numbers.is_not_null() & ~texts.is_in(["true", "false"])
        column = number_texts(numbers).zip_with(stored.fill_null(False), texts)
        columns.append(_marked(column, stored.fill_null(False), index, marks))
    return {str(index): column for index, column in enumerate(columns)}, first


def _marked(column: pl.Series, stored: pl.Series, index: int, marks: SheetMarks) -> pl.Series:
    """Show units and errors as Excel does: 0.015 shown as 1.5% under "(%)" is 1.5%."""
    shown, errors = marks.shown.get(index, {}), marks.errors.get(index, {})
    if not shown and not errors:
        return column
    cells, is_number = column.to_list(), stored.to_list()
    for row, (shift, unit) in shown.items():
        if row < len(cells) and is_number[row]:
            digits = f"{Decimal(cells[row]).scaleb(shift):f}"
            # A fourth decimal keeps 1.234 from being taken for 1,234.
            is_unclear = unit != "%" and re.search(r"\.\d{3}$", digits)
            cells[row] = f"{digits}{'0' if is_unclear else ''}{unit}"
    for row, error in errors.items():
        if row < len(cells):
            cells[row] = error
    return pl.Series(cells, dtype=pl.String)


def _with_merges_filled(
    cells: pl.DataFrame, merges: list[Merge], first: int
) -> tuple[pl.DataFrame, tuple[Merge, ...]]:
    """A merged cell reaches each of its rows. Only a figure also reaches the columns beside it."""
    filled: dict[int, list[str | None]] = {}
    found = []
    for name, rows, across in merges:
        columns = range(across.start - first, min(across.stop - first, cells.width))
        rows = range(rows.start, min(rows.stop, cells.height))
        if rows and columns and columns.start >= 0 and (text := cells[rows.start, columns.start]):
            found.append(Merge(name, rows, columns))
            for column in columns if FIGURE.fullmatch(text) else columns[:1]:
                if column not in filled:
                    filled[column] = cells.to_series(column).to_list()
                filled[column][rows.start : rows.stop] = [text] * len(rows)
    changed = (pl.Series(str(column), texts, pl.String) for column, texts in filled.items())
    return cells.with_columns(changed), tuple(found)
