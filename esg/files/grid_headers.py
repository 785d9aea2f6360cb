"""The first row of a grid of scenarios: dates or maturities, or already the first scenario."""

from __future__ import annotations

import re
from dataclasses import dataclass, replace

import numpy as np
import polars as pl

from assumptions.support.arrays import Floats
from assumptions.tables.grid import CellGrid
from assumptions.tables.preview import with_rows

# 2025, 0,25, Year 3, t=3, 10Y, and X3 as R writes a header of 3.
_NUMBERED = re.compile(
    r"(?i)(?:(?:year|ann[ée]e|an|time|month|mois|[tyx])[ _=]?)?(\d+(?:[.,]\d+)?) ?(?:y|ans?)?"
)
_FIGURE = re.compile(r"[-+]?(?:\d+(?:[.,]\d*)?|[.,]\d+)(?:[eE][-+]?\d+)?")


def number_in(header: str) -> float | None:
    match = _NUMBERED.fullmatch(header)
    return float(match[1].replace(",", ".")) if match else None


@dataclass
class AddedHeader:
    """A step for `TableSource.reshaped`: number the columns of a grid that has no header."""

    first: float
    scenario: str
    was_needed: bool = False

    def __call__(self, grid: CellGrid) -> CellGrid:
        rows = [_figures(row) for row in grid.cells.head(2).rows()]
        # R names unnamed columns V1, V2 and so on.
        is_blank = all(cell == f"V{n}" for n, cell in enumerate(filter(None, grid.cells.row(0)), 1))
        is_blank &= any(grid.cells.row(0))
        if not is_blank:
            if len(rows) < 2 or rows[0] is None or _are_labels(rows[0], rows[1]):
                return grid
            empty = grid.cells.clear(1)
            widths = None if grid.widths is None else np.append(grid.widths[0], grid.widths)
            grid = replace(grid, cells=pl.concat([empty, grid.cells]), widths=widths, first_row=0)
        self.was_needed = True
        opening = grid.cells.to_series(0).drop_nulls().slice(is_blank and bool(grid.cells[0, 0]))
        numbered = len(opening) > 1 and opening.to_list() == [
            str(n + 1) for n in range(len(opening))
        ]
        filled = sum(column.count() > 0 for column in grid.cells)
        names = [self.scenario] * numbered + [
            f"{self.first + n:g}" for n in range(filled - numbered)
        ]
        return with_rows(grid, {0: names})


def _figures(row: tuple[str | None, ...]) -> Floats | None:
    """None unless every cell is a number, from the first on."""
    cells = [cell for cell in row if cell]
    if not (row[0] and all(map(_FIGURE.fullmatch, cells))):
        return None
    return np.array([cell.replace(",", ".") for cell in cells], dtype=float)


def _are_labels(first: Floats, second: Floats | None) -> bool:
    """Dates rise evenly. Maturities rise, are partly whole, and open unlike the row below."""
    steps = np.diff(first)
    if not len(steps) or (steps <= 0).any():
        return not len(steps)
    whole = np.count_nonzero(first % 1 == 0)
    opens_alike = second is not None and second[0] == first[0]
    return bool(whole >= 2 and (np.ptp(steps) < 2e-3 * steps[0] or not opens_alike))
