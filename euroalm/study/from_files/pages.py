"""The user's files, split into pages: a text file, a workbook's sheet or an archive's member."""

from __future__ import annotations

import os
import re
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import polars as pl

from assumptions.support.errors import InputError
from assumptions.tables import Column, TableSource
from assumptions.tables.grid import CellGrid
from assumptions.tables.headers.header import TableHeader
from assumptions.tables.values.names import words_of
from euroalm.study.study_file import STUDY_FILE
from portfolios.assets.inventory import COLUMNS as ASSET_COLUMNS

SAMPLE_ROWS = 30
_MOST_LABELS = 12
_CENTRAL = r"base|central|centrale|baseline"


@dataclass(frozen=True, eq=False)
class Page:
    """One table. `file` is its file's name in the study's folder."""

    file: str
    source: TableSource
    grid: CellGrid

    @property
    def keys(self) -> dict[str, str]:
        """What names it in a study."""
        found = {"file": self.file, "member": self.source.member, "sheet": self.source.sheet}
        return {key: value for key, value in found.items() if value}

    @property
    def label(self) -> str:
        return self.source.label

    @cached_property
    def name_words(self) -> str:
        """A sheet goes by its own name, since its workbook's may describe another sheet."""
        return words_of(self.source.sheet or Path(self.source.member or self.file).stem)

    @cached_property
    def heading_words(self) -> str:
        """Those of the header and of any title above it."""
        rows = self.grid.cells.head(self.header(()).row + 1).rows()
        return " | ".join(words_of(cell) for row in rows for cell in row if cell)

    @cached_property
    def stacked_runs(self) -> dict[str, tuple[str, list[str]]]:
        """Each column that stacks a central run with others: the central label, then all."""
        found, header = {}, self.header(())
        for position, name in enumerate(header.names):
            labels = self.labels(header, position)
            central = [label for label in labels if re.fullmatch(_CENTRAL, words_of(label))]
            if name and len(central) == 1 and len(labels) > 1:
                found[name] = central[0], labels
        return found

    def header(self, columns: Sequence[Column]) -> TableHeader:
        return self.source.header_in(self.grid, columns)

    def sample(self, header: TableHeader, position: int) -> pl.Series:
        """A column's first cells. A row that is mostly empty is a note or a total."""
        rows = self.grid.cells.slice(header.row + 1, SAMPLE_ROWS)
        filled = rows.select(pl.sum_horizontal(pl.all().is_not_null())).to_series()
        return rows.to_series(position).filter(2 * filled > filled.max()).drop_nulls()

    def labels(self, header: TableHeader, position: int) -> list[str]:
        """A column's distinct values, if they are few."""
        cells = self.grid.cells.to_series(position).slice(header.row + 1).drop_nulls()
        if cells.head(2000).n_unique() > _MOST_LABELS:
            return []
        return cells.unique(maintain_order=True).to_list()


def name_files(given: Iterable[str | os.PathLike[str]], folder: Path) -> dict[str, Path]:
    """Each file by its name in `folder`. One that lies elsewhere is to be copied there."""
    named: dict[str, Path] = {}
    for path in dict.fromkeys(file for each in given for file in _files(Path(each).expanduser())):
        if path.is_relative_to(folder.resolve()):
            named[path.relative_to(folder.resolve()).as_posix()] = path
            continue
        # A name may say what the file holds, so twins keep theirs, each in a folder of its own.
        name = own = path.name.encode(errors="replace").decode()
        number = 1
        while name.lower() in (STUDY_FILE, *map(str.lower, named)):
            number += 1
            name = f"{number}/{own}"
        named[name] = path
    return named


def _files(path: Path) -> list[Path]:
    """The file itself, or those that lie directly in a folder."""
    if not path.is_dir():
        if not path.is_file():
            raise InputError.of(str(path), "init.no_file")
        return [path.resolve()]
    inside = (each for each in sorted(path.iterdir()) if each.is_file())
    files = [each for each in inside if not each.name.startswith((".", "~$", STUDY_FILE))]
    if not files:
        raise InputError.of(str(path), "init.empty_folder")
    return [each.resolve() for each in files]


def pages_of(file: str, source: TableSource) -> list[Page]:
    """The list of assets S.06.02 has two sheets, which the reader joins: they are one page."""
    pages = [Page(file, each, each.grid) for each in source.pages()]
    with suppress(InputError):
        whole, grid = source.located(ASSET_COLUMNS)
        if len(pages) > 1 and not (whole.sheet or whole.member):
            halves = {"class", "market_value"}
            others = [p for p in pages if not halves & p.header(ASSET_COLUMNS).matches.keys()]
            return [Page(file, source, grid), *others]
    return pages
