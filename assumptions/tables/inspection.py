"""Which known columns each sheet of a file has, without reading its rows and without raising."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from assumptions.support.errors import InputError, Problem
from assumptions.tables.columns import Column
from assumptions.tables.source import TableSource


class Fit(NamedTuple):
    """How a page fits one kind of table. `columns` gives the header of each column that it has."""

    columns: Mapping[str, str]
    missing: tuple[str, ...]
    unused: tuple[str, ...]
    header_row: int


class Page(NamedTuple):
    """A sheet, an archived file or a plain file. One that cannot be opened has only `problems`."""

    source: TableSource
    fits: Mapping[str, Fit]
    problems: tuple[Problem, ...] = ()


def inspect_pages(source: TableSource, kinds: Mapping[str, Sequence[Column]]) -> list[Page]:
    """Each page of each file of `source`, and its fit to each of `kinds`."""
    found = []
    for file in source.each():
        try:
            for page in file.pages():
                found.append(Page(page, {kind: _fit(page, kinds[kind]) for kind in kinds}))
        except InputError as error:
            found.append(Page(file, {}, error.problems))
    return found


def _fit(page: TableSource, columns: Sequence[Column]) -> Fit:
    header = page.header_in(page.grid, columns)
    return Fit(
        {name: match.header for name, match in header.matches.items()},
        tuple(c.name for c in columns if c.required and c.name not in header.matches),
        tuple(name for position in header.unused if (name := header.names[position])),
        header.row + 1,
    )
