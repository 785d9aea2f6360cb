"""Choose a workbook's sheet, or an archive's file, by the columns that it has."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

import polars as pl

from assumptions.tables.columns import Column
from assumptions.tables.grid import CellGrid
from assumptions.tables.headers.header import TableHeader, likely_header_row
from assumptions.tables.values.templates import CODE, template_field


def only_fitting(
    pages: Mapping[str, tuple[CellGrid, TableHeader]], columns: Sequence[Column]
) -> str | None:
    """The one page that has every required column, or else the one headed by any known name."""
    required = {column.name for column in columns if column.required}
    whole = [name for name, (_, h) in pages.items() if required and required <= h.matches.keys()]
    known = {name: (grid, header) for name, (grid, header) in pages.items() if header.score}
    if not whole and len(known) == 1:
        whole = [
            name
            for name, (grid, header) in known.items()
            if header.score > 1 or header.row == likely_header_row(grid.cells)
        ]
    return whole[0] if len(whole) == 1 else None


def joined_list_of_assets(pages: Sequence[tuple[CellGrid, TableHeader]]) -> CellGrid | None:
    """S.06.02 has a table of positions and one of assets. Give each position its asset's cells."""
    positions, assets = (
        [
            (grid, h)
            for grid, h in pages
            if {"id", has} <= _fields(h).keys() and lacks not in _fields(h)
        ]
        for has, lacks in (("market_value", "class"), ("class", "market_value"))
    )
    if len(positions) != 1 or len(assets) != 1:
        return None
    (grid, header), (other, described) = positions[0], assets[0]
    key = other.cells.columns[_fields(described)["id"]]
    facts = other.cells.slice(described.row + 1).drop_nulls(key).unique()
    if facts[key].is_duplicated().any():
        return None
    ids = grid.cells.to_series(_fields(header)["id"]).slice(header.row + 1).to_frame(key)
    found = ids.join(facts, key, "left", maintain_order="left")
    columns = []
    for cells, top, rows in (
        (grid.cells, header, grid.cells.slice(header.row + 1)),
        (other.cells, described, found),
    ):
        for name, title in zip(cells.columns, top.names, strict=True):
            if rows is not found or name != key:
                above = cells[name].head(header.row) if rows is not found else [None] * header.row
                start = [None if CODE.fullmatch(cell or "") else cell for cell in above]
                columns.append(pl.Series([*start, title], dtype=pl.String).append(rows[name]))
    cells = pl.DataFrame({str(index): column for index, column in enumerate(columns)})
    return CellGrid(cells, grid.format, grid.encoding, grid.separator, grid.sheet)


def _fields(header: TableHeader) -> dict[str, int]:
    named = {name: match.position or 0 for name, match in header.matches.items()}
    has_id = "id" in named and template_field(header.matches["id"].header) == "id"
    return named if has_id else {}
