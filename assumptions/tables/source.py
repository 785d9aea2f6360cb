"""Where a table comes from: files named in the study, or a frame given in Python."""

from __future__ import annotations

import os
import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import polars as pl
from pydantic_core import core_schema

from assumptions.support.arrays import Floats
from assumptions.support.errors import InputError, nearest
from assumptions.support.notices import Notice
from assumptions.tables.columns import Column
from assumptions.tables.formats.archives import SeveralPagesError
from assumptions.tables.formats.cells import cells_of_frame, grid_of_file
from assumptions.tables.grid import CellGrid, trimmed
from assumptions.tables.headers.header import TableHeader, find_header
from assumptions.tables.layout.keys import NO_LAYOUT, Layout
from assumptions.tables.layout.keys import TableKeys as TableKeys
from assumptions.tables.reading import Memory
from assumptions.tables.sheets import joined_list_of_assets, only_fitting
from assumptions.tables.values.names import as_key

Change = Callable[[Floats], Floats]


@dataclass(frozen=True, eq=False)
class TableSource:
    """A table not yet interpreted. As a key's type, it takes a file name, `TableKeys` or a frame.

    `mapping` gives the file's header for some columns. A list of files has `parts`, which share its
    keys. Copies share what has been read. `stamp` is when the file was last written, as first seen.
    """

    label: str
    path: Path | None = None
    frame: pl.DataFrame | None = None
    sheet: str | None = None
    mapping: Mapping[str, str] = field(default_factory=dict)
    decimal: str | None = None
    encoding: str | None = None
    changes: tuple[tuple[str, Change], ...] = ()
    member: str | None = None
    layout: Layout = field(default_factory=lambda: NO_LAYOUT)
    parts: tuple[TableSource, ...] = ()
    stamp: int | None = None
    key: str = "table"
    steps: tuple[Callable[[CellGrid], CellGrid], ...] = ()
    _grids: dict[tuple[Any, ...], CellGrid | SeveralPagesError] = field(
        default_factory=dict, repr=False
    )
    memory: Memory = field(default_factory=Memory, init=False, repr=False)
    _by_key: dict[str, TableSource] = field(default_factory=dict, init=False, repr=False)

    def each(self) -> list[TableSource]:
        """Its files, each with the keys of the list that it does not give itself."""
        shared = (
            replace(
                part.on("sheet", self.sheet) if self.sheet and not part.sheet else part,
                member=part.member or self.member,
                mapping={**self.mapping, **part.mapping},
                decimal=part.decimal or self.decimal,
                encoding=part.encoding or self.encoding,
                changes=(*part.changes, *self.changes),
                layout=part.layout.over(self.layout),
                steps=(*part.steps, *self.steps),
            )
            for part in self.parts
        )
        return [file for part in shared for file in part.each()] or [self]

    def on(self, key: str, name: str) -> TableSource:
        """The same file, at the `sheet` or the `member` of this name."""
        if key == "sheet":
            return replace(
                self, sheet=name, label=Notice("tables.sheet", file=self.label, sheet=name)
            )
        return replace(
            self, member=name, label=Notice("tables.within", whole=self.label, part=name)
        )

    @property
    def has_changed(self) -> bool:
        return self.path is not None and self.stamp not in (None, _stamp_of(self.path))

    @property
    def grid(self) -> CellGrid:
        """The cells of the first file."""
        if self.parts:
            return self.each()[0].grid
        grid = self._saved_grid()
        for step in self.steps:
            grid = step(grid)
        return grid

    def reshaped(self, step: Callable[[CellGrid], CellGrid]) -> TableSource:
        """A copy in which `step` rewrites each file's cells, before its header is looked for."""
        return replace(self, steps=(*self.steps, step))

    def _saved_grid(self) -> CellGrid:
        if self.frame is not None:
            return CellGrid(trimmed(self.frame), "frame")
        assert self.path is not None
        key = (self.path, self.sheet, self.encoding, self.member)
        if key not in self._grids:
            if self.has_changed:
                raise InputError.of(self.label, "formats.changed")
            try:
                self._grids[key] = grid_of_file(self.path, self.label, *key[1:])
            except SeveralPagesError as error:
                self._grids[key] = error
        if isinstance(found := self._grids[key], SeveralPagesError):
            raise SeveralPagesError(self.label, found.key, found.names)
        return found

    def pages(self) -> Iterator[TableSource]:
        """Each sheet or archived file that it may stand for. What is no table is skipped."""
        try:
            _ = self.grid
            yield self
        except SeveralPagesError as error:
            for name in error.names:
                with suppress(InputError):
                    yield from self.on(error.key, name).pages()

    def header_in(self, grid: CellGrid, columns: Sequence[Column]) -> TableHeader:
        return find_header(grid.cells, columns, self.mapping, self.label, self.layout)

    def located(self, columns: Sequence[Column]) -> tuple[TableSource, CellGrid]:
        """The first file and its cells. In a workbook, those of the sheet that fits `columns`."""
        source = self.each()[0]
        try:
            return source, source.grid
        except SeveralPagesError:
            pages = {page.label: page for page in source.pages()}
            found = {name: (p.grid, p.header_in(p.grid, columns)) for name, p in pages.items()}
            if name := only_fitting(found, columns):
                return pages[name], pages[name].grid
            if joined := joined_list_of_assets(list(found.values())):
                return source, joined
            raise

    def grid_for(self, columns: Sequence[Column]) -> CellGrid:
        return self.located(columns)[1]

    @property
    def cells(self) -> pl.DataFrame:
        """Every cell as text, the header in the first row, less the columns set aside."""
        source, grid = self.located(())
        header = source.header_in(grid, ())
        return grid.cells.slice(header.row)[:, header.unused]

    def with_change(self, column: str, change: Change) -> TableSource:
        """A copy in which `change` maps a number column's values, before their range is checked.

        It also maps the default of an absent column or an empty cell.
        """
        return replace(self, changes=(*self.changes, (column, change)))

    @staticmethod
    def of(given: object, folder: SourceFolder | None = None, key: str = "table") -> TableSource:
        """`key` is the study's key that names the table, such as `lapse.partial`."""
        source = TableSource._named(given, folder or SourceFolder(Path.cwd()), key)
        if key in ("table", source.key):
            return source
        # Copies of a study get the same object, so a reader can tell that it has read it already.
        return source._by_key.setdefault(key, replace(source, key=key))

    @staticmethod
    def _named(given: object, folder: SourceFolder, key: str) -> TableSource:
        if isinstance(given, TableSource):
            return given
        if isinstance(given, str | os.PathLike):
            return folder.find(os.fspath(given))
        if isinstance(given, Mapping):
            return _with_keys(given, folder, key)
        if hasattr(given, "columns"):
            return TableSource(Notice("tables.frame", key=key), frame=cells_of_frame(given))
        if isinstance(given, list | tuple) and given:
            parts = tuple(TableSource.of(each, folder, key) for each in given)
            label = Notice("tables.files", files=[part.label for part in parts])
            return TableSource(label, parts=parts) if len(parts) > 1 else parts[0]
        example = '{ file = "...", sheet = "..." }'
        raise InputError.of("", "tables.not_a_table", given=given, example=example)

    @classmethod
    def __get_pydantic_core_schema__(cls, *_: Any) -> core_schema.CoreSchema:
        return core_schema.with_info_plain_validator_function(
            lambda given, info: cls.of(given, info.context, info.field_name or "table")
        )


def _with_keys(given: Mapping[str, Any], folder: SourceFolder, key: str) -> TableSource:
    if isinstance(sheets := given.get("sheet"), list | tuple) and sheets:
        return TableSource.of([{**given, "sheet": sheet} for sheet in sheets], folder, key)
    source = TableSource.of(given["file"], folder, key) if "file" in given else None
    keys = TableKeys.parse({**given, "file": source.label} if source else given)
    assert source is not None
    source = source.on("member", keys.member) if keys.member else source
    return replace(
        source.on("sheet", keys.sheet) if keys.sheet else source,
        mapping={**source.mapping, **keys.columns},
        decimal=keys.decimal or source.decimal,
        encoding=keys.encoding or source.encoding,
        layout=keys.over(source.layout),
    )


def _stamp_of(path: Path) -> int:
    try:
        return path.stat().st_mtime_ns
    except OSError:
        return -1


@dataclass(frozen=True)
class SourceFolder:
    """Finds a study's files, and remembers them: its copies read each one once, as it then was.

    `is_trusted` is the user's leave to run a file of rules that the study names, and `programs`
    holds what came of each that was run.
    """

    path: Path
    found: dict[str, TableSource] = field(default_factory=dict)
    is_trusted: bool = False
    programs: dict[Path, Any] = field(default_factory=dict)

    def find(self, name: str) -> TableSource:
        if known := self.found.get(name):
            if known.has_changed and not known._grids:
                raise InputError.of(name, "formats.changed")
            return known
        # A study written on Windows may have backslashes in its paths.
        for spelling in (name, name.replace("\\", "/")):
            path = self.path / os.path.expanduser(spelling)  # noqa: PTH111 (never raises)
            if os.path.isfile(path):  # noqa: PTH113 (never raises)
                path = path.resolve()
                fresh = TableSource(name, path, stamp=_stamp_of(path))
                same = (each for each in self.found.values() if each.path == path)
                return self.found.setdefault(name, replace(next(same, fresh), label=name))
        if re.search(r"[\b\t\n\f\r]", name):
            typed = as_key("", name).removeprefix('"" = ').strip('"')
            raise InputError.of("", "formats.backslash", name=typed, path=typed.replace("\\", "/"))
        if near := nearest(name, (file.name for file in self.path.glob("*.*")), 0.7):
            raise InputError.of(
                "", "formats.near_file", name=name, near=near, folder=str(self.path)
            )
        raise InputError.of("", "formats.no_file", name=name, folder=str(self.path))

    @property
    def files(self) -> list[Path]:
        return list(dict.fromkeys(source.path for source in self.found.values() if source.path))

    @property
    def changed(self) -> list[TableSource]:
        return [source for source in self.found.values() if source.has_changed]

    def rereading(self, names: Iterable[str]) -> SourceFolder:
        """A folder that takes these files as they now are. It is this one if none has changed."""
        paths = {os.path.realpath(self.path / name) for name in names if "\0" not in name}
        stale = {source.path for source in self.changed if str(source.path) in paths}
        kept = {name: source for name, source in self.found.items() if source.path not in stale}
        return replace(self, found=kept, programs={}) if stale else self
