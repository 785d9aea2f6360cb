"""Look at a table before reading it, where its own words decide which columns to ask for."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import polars as pl

from assumptions.tables.columns import Column
from assumptions.tables.grid import CellGrid
from assumptions.tables.source import TableSource
from assumptions.tables.steps import rows, stated
from assumptions.tables.steps.draft import Draft
from assumptions.tables.values.names import as_key, plain, words_of
from assumptions.tables.values.units import split_unit


@dataclass(frozen=True)
class Preview:
    """A table's words, in the rows that the study keeps. For a list of files, in all of them.

    `found` has the header of each column that was looked for, and `others` the remaining headers.
    `names` are the first file's, by position, and `corner` is that of its first filled column.
    """

    titles: list[str]
    names: list[str]
    corner: str
    found: Mapping[str, str]
    others: list[str]
    cells: Mapping[str, list[pl.Series]]

    def named(self, spellings: Iterable[str]) -> list[str]:
        """The other headers that are one of `spellings`, in their order."""
        return [
            name
            for spelling in spellings
            for name in self.others
            if plain(spelling) in (plain(name), plain(split_unit(name)[0]))
        ]

    def texts(self, header: str) -> list[str]:
        """A column's distinct cells, from the top down."""
        columns = self.cells.get(header)
        return (
            pl.concat(columns).drop_nulls().unique(maintain_order=True).to_list() if columns else []
        )

    def labels(self, header: str) -> list[str]:
        """The same, if the column holds words rather than figures."""
        texts = self.texts(header)
        worded = sum(bool(re.match(r"\W*[^\W\d]", text)) for text in texts)
        return texts if 2 * worded > len(texts) else []


def preview(source: TableSource, columns: Sequence[Column]) -> Preview:
    """Nothing is checked or recorded: `read_table` does that afterwards."""
    drafts = [_draft(file, columns) for file in source.each()]
    found: dict[str, str] = {}
    cells: dict[str, list[pl.Series]] = {}
    others = list(source.layout.supplied)
    for draft in drafts:
        names = [name or "" for name in draft.header.names]
        found = {name: match.header for name, match in draft.matches.items()} | found
        others += [names[position] for position in draft.header.unused if names[position]]
        for name, column in zip(names, draft.cells, strict=False):
            if column.count():
                cells.setdefault(name, []).append(column)
    first = drafts[0]
    above = first.grid.cells.head(first.header.row).rows()
    titles = [" ".join(filter(None, row)) for row in above if any(row)]
    aside = first.header.spent - {match.position for match in first.matches.values()}
    names = [name or "" for name in first.header.names]
    filled = (
        n
        for p, (n, column) in enumerate(zip(names, first.cells, strict=False))
        if p not in aside and column.count()
    )
    others = [name for name in dict.fromkeys(others) if name not in found.values()]
    return Preview(titles, names, next(filled, ""), found, others, cells)


def _draft(file: TableSource, columns: Sequence[Column]) -> Draft:
    page, grid = file.located(columns)
    header = page.header_in(grid, columns)
    draft = Draft(page, grid, columns, header, dict(header.matches), [])
    rows.take_filled_rows(draft, header.row + 1)
    if len(draft.rows):
        rows.leave_out_notes(draft)
        stated.keep_rows(draft)
    return draft


def axes_of(corner: str, axes: Mapping[str, str]) -> list[str]:
    """What a grid's first cell says goes down, then across, given each axis's pattern of words."""
    pattern = "|".join(rf"(?P<{axis}>\b(?:{words})\b)" for axis, words in axes.items())
    said = (str(match.lastgroup) for match in re.finditer(pattern, words_of(corner)))
    return list(dict.fromkeys(said))


def mapped(source: TableSource, /, **headers: str) -> TableSource:
    """As if the study also had these `columns`. One that it supplies itself is left alone."""
    own = {name: header for name, header in headers.items() if name not in source.layout.supplied}
    return replace(source, mapping={**source.mapping, **own})


def with_layout(source: TableSource, **keys: Any) -> TableSource:
    """As if the study gave these keys."""
    return replace(source, layout=source.layout.model_copy(update=keys))


def with_rows(grid: CellGrid, rows: Mapping[int, Sequence[str | None]]) -> CellGrid:
    """The grid with some rows written anew, by index. Missing cells are empty."""
    columns = [
        column.clone().scatter(
            list(rows),
            pl.Series([row[p] if p < len(row) else None for row in rows.values()], dtype=pl.String),
        )
        for p, column in enumerate(grid.cells)
    ]
    return replace(grid, cells=pl.DataFrame(columns))


def as_toml(value: object) -> str:
    """A value as it is typed in a study."""
    return as_key("key", value).removeprefix("key = ")
