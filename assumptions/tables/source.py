"""Where a table comes from: a file named in the study, or a frame given in Python."""

from __future__ import annotations

import os
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, Literal

import polars as pl
from pydantic import field_validator
from pydantic_core import core_schema

from assumptions.support.arrays import Floats
from assumptions.support.errors import InputError, nearest
from assumptions.support.notices import Notice
from assumptions.support.sections import Section
from assumptions.tables.columns import Column
from assumptions.tables.formats.cells import cells_of_frame, grid_of_file
from assumptions.tables.formats.workbook import SeveralSheetsError
from assumptions.tables.grid import CellGrid, trimmed
from assumptions.tables.header import find_header, likely_header_row

Change = Callable[[Floats], Floats]


class TableKeys(Section):
    """The long form of a key that names a table."""

    file: str
    sheet: str | None = None
    columns: Mapping[str, str] = {}
    decimal: Literal[".", ","] | None = None
    encoding: str | None = None

    @field_validator("encoding")
    @classmethod
    def _is_known(cls, encoding: str) -> str:
        try:
            "a".encode(encoding)
        except (LookupError, UnicodeError):
            mend = "Write utf-8, utf-16, windows-1252, mac-roman, cp850 or another of Python's."
            raise InputError("", f"{encoding!r} is not an encoding", mend) from None
        return encoding


@dataclass(frozen=True, eq=False)
class TableSource:
    """A table not yet interpreted. As a key's type, it takes a file name, `TableKeys` or a frame.

    `mapping` gives the file's header for some columns. Copies share what has been read.
    """

    label: str
    path: Path | None = None
    frame: pl.DataFrame | None = None
    sheet: str | None = None
    mapping: Mapping[str, str] = field(default_factory=dict)
    decimal: str | None = None
    encoding: str | None = None
    changes: tuple[tuple[str, Change], ...] = ()
    _grids: dict[tuple[Any, ...], CellGrid] = field(default_factory=dict, repr=False)

    @property
    def grid(self) -> CellGrid:
        if self.frame is not None:
            return CellGrid(trimmed(self.frame), "frame")
        assert self.path is not None
        key = (self.path, self.sheet, self.encoding)
        if key not in self._grids:
            self._grids[key] = grid_of_file(self.path, self.label, self.sheet, self.encoding)
        return self._grids[key]

    def grid_for(self, columns: Sequence[Column]) -> CellGrid:
        """The cells to read. In a workbook, those of the only sheet that has any of `columns`."""
        try:
            return self.grid
        except SeveralSheetsError as error:
            grids = (replace(self, sheet=name).grid for name in error.sheets)
            known = [g for g in grids if find_header(g.cells, columns, self.mapping, "").matches]
            if len(known) != 1:
                raise
        return known[0]

    @property
    def cells(self) -> pl.DataFrame:
        """Every cell as text, the header in the first row."""
        cells = self.grid.cells
        return cells.slice(likely_header_row(cells))

    def with_change(self, column: str, change: Change) -> TableSource:
        """A copy in which `change` maps a number column's values, before their range is checked.

        It also maps the default of an absent column or an empty cell.
        """
        return replace(self, changes=(*self.changes, (column, change)))

    @staticmethod
    def of(given: object, folder: SourceFolder | None = None, key: str = "table") -> TableSource:
        folder = folder or SourceFolder(Path.cwd())
        if isinstance(given, TableSource):
            return given
        if isinstance(given, str | os.PathLike):
            return folder.find(os.fspath(given))
        if isinstance(given, Mapping):
            return _with_keys(given, folder, key)
        if hasattr(given, "columns"):
            return TableSource(Notice("tables.frame", key=key), frame=cells_of_frame(given))
        mend = 'Write a file name in quotes, or { file = "...", sheet = "..." }.'
        raise InputError("", f"{given!r} is not a table", mend)

    @classmethod
    def __get_pydantic_core_schema__(cls, *_: Any) -> core_schema.CoreSchema:
        return core_schema.with_info_plain_validator_function(
            lambda given, info: cls.of(given, info.context, info.field_name or "table")
        )


def _with_keys(given: Mapping[str, Any], folder: SourceFolder, key: str) -> TableSource:
    source = TableSource.of(given["file"], folder, key) if "file" in given else None
    keys = TableKeys.parse({**given, "file": source.label} if source else given)
    assert source is not None
    on_sheet = Notice("tables.sheet", file=source.label, sheet=keys.sheet)
    return replace(
        source,
        label=on_sheet if keys.sheet else source.label,
        sheet=keys.sheet,
        mapping=keys.columns,
        decimal=keys.decimal,
        encoding=keys.encoding,
    )


@dataclass(frozen=True)
class SourceFolder:
    """Finds a study's files, and remembers them so that changed copies read each one once."""

    path: Path
    found: dict[tuple[Path, int], TableSource] = field(default_factory=dict)

    def find(self, name: str) -> TableSource:
        # A study written on Windows may have backslashes in its paths.
        for spelling in (name, name.replace("\\", "/")):
            path = self.path / os.path.expanduser(spelling)  # noqa: PTH111 (never raises)
            if os.path.isfile(path):  # noqa: PTH113 (never raises)
                path = path.resolve()
                key = (path, path.stat().st_mtime_ns)
                return self.found.setdefault(key, TableSource(name, path))
        near = nearest(name, (file.name for file in self.path.glob("*.*")), 0.7)
        mend = f"Give a path from {self.path}, or a full path."
        mend = f"Did you mean '{near}'? {mend}" if near else mend
        raise InputError("", f"there is no file '{name}'", mend)

    @property
    def files(self) -> list[Path]:
        return [path for path, _ in self.found]
