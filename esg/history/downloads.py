"""A download as a plain table: one header, one column of ISO dates, and empty cells on holidays.

Yahoo, FRED, the ECB, Webstat, INSEE and investing.com each write these their own way.
"""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np
import polars as pl

from assumptions.support.errors import InputError, suggest
from assumptions.support.notices import Notice
from assumptions.tables.grid import CellGrid
from assumptions.tables.preview import with_rows
from assumptions.tables.values.names import plain, words_of
from assumptions.tables.values.periods import day_of, is_day, is_month_first
from assumptions.tables.values.units import split_unit, unit_named

Row = tuple[str | None, ...]
_ROWS_SEARCHED = 100
_DATE_WORDS = re.compile(
    r"\b(dates?|datetime|time|period|periode|day|jour|month|mois|quarter|trimestre|year|annee)\b"
)
_PER_CENT = re.compile(r"(?i)(?<!\d)(?<!\d )%|per ?cent|pour ?cent")
_NO_VALUE = r"(?i)^(?:\.+|-+|:|null|nan|none|n/?[ad]|n\.[ad]\.?|#n/a(?: n/a)?|nc|\([a-z]{1,2}\))$"
# A currency changes no return.
_PRICED = r"^[$£€] ?([\d.,]+)$"


def _is_rate_unit(text: str) -> bool:
    unit = unit_named(text)
    return unit is not None and unit.quantity == "rate"


def has_rate_unit(header: str) -> bool:
    return _is_rate_unit(split_unit(header)[1])


@dataclass
class Download:
    """A step for `TableSource.reshaped`. It keeps what it learns of the file on the way.

    Attributes:
        aliases: The header of each column, by any other name that stands above it.
    """

    label: str
    date_header: str | None
    date_order: str | None
    is_rate: bool
    aliases: dict[str, str] = field(default_factory=dict)
    warnings: list[Notice] = field(default_factory=list)

    def __call__(self, grid: CellGrid) -> CellGrid:
        rows = grid.cells.head(_ROWS_SEARCHED).rows()
        position = self._date_column(rows)
        first = next(i for i, row in enumerate(rows) if is_day(row[position]))
        if first == 0:
            raise InputError.of(self.label, "history.no_header")
        names = self._names(rows[:first], rows[first:], position)
        columns = [column.set(column.str.contains(_NO_VALUE), None) for column in grid.cells]
        columns = [column.str.replace(_PRICED, "${1}") for column in columns]
        columns[position] = self._in_iso(grid.cells.to_series(position))
        cells, widths = pl.DataFrame(columns), grid.widths
        if widths is not None:
            # The ECB ends a holiday's row after its date, and a header's last line may be short.
            figures = cells.select(pl.any_horizontal(pl.all().str.contains(r"^[-+]?[\d.,]+$")))
            may_be_short = ~figures.to_series().fill_null(False).to_numpy()
            may_be_short[first - 1] = True
            widths = np.where(may_be_short, np.maximum(widths, widths[:first].max()), widths)
        grid = replace(grid, cells=cells, widths=widths)
        return with_rows(grid, dict.fromkeys(range(first - 1), ()) | {first - 1: names})

    def _date_column(self, rows: Sequence[Row]) -> int:
        """The one that the user names; else, of those that hold dates, the likeliest."""
        ranks = {}
        for position, cells in enumerate(zip(*rows, strict=True)):
            days = [cell for cell in cells if cell and is_day(cell)]
            above = [cell for cell in cells[: cells.index(days[0])] if cell] if days else []
            if self.date_header:
                if plain(self.date_header) in map(plain, above):
                    return position
            elif len(days) > 1 and 2 * len(days) > sum(map(bool, cells)) - len(above):
                named = any(_DATE_WORDS.search(words_of(cell)) for cell in above)
                # A year or a serial number could as well be an index's level.
                written = not all(re.fullmatch(r"[\d]+(\.\d+)?", day) for day in days)
                if named or written or position == 0:
                    ranks[position] = (
                        "date" in map(plain, above),
                        named,
                        len(set(days)) > 1,
                        -position,
                    )
        if not ranks:
            names = [cell for cell in rows[0] if cell]
            if self.date_header:
                hint = suggest(self.date_header, names)
                raise InputError.of(
                    self.label, "history.no_such_dates", column=self.date_header, suggestion=hint
                )
            raise InputError.of(self.label, "history.no_dates")
        return max(ranks, key=lambda position: ranks[position])

    def _names(self, above: Sequence[Row], below: Sequence[Row], dates: int) -> list[str | None]:
        """One header from the lines above the figures, with any unit that they give."""
        used = [p for p in range(len(above[0])) if p != dates and any(row[p] for row in below)]
        most = max(sum(bool(row[p]) for p in used) for row in above)
        full = [row for row in above if sum(bool(row[p]) for p in used) == most]
        dated = [
            row for row in full if _DATE_WORDS.fullmatch(words_of(row[dates] or "").split(" ")[-1])
        ]
        header = list(dated[-1] if dated else full[0])
        titles = [row[dates] for row in above if not any(row[p] for p in used)]
        repeated = {name for name in header if header.count(name) > 1}
        for p in used:
            if header[p] in repeated:  # one field, for several tickers
                header[p] = " ".join(dict.fromkeys(row[p] or "" for row in full))
            notes = [row[p] for row in above if words_of(row[dates] or "").startswith("unit")]
            units = [row[p] for row in above if _is_rate_unit(row[p] or "")]
            units += ["%" for text in (*notes, *titles) if _PER_CENT.search(text or "")]
            if self.is_rate and units and not has_rate_unit(header[p] or ""):
                header[p] = f"{header[p]} ({units[0]})"
            for row in above:
                if (text := row[p]) and (final := header[p]):
                    self.aliases.setdefault(text.lower(), final)
        header = [f"{name} 2" if name and plain(name) == "date" else name for name in header]
        header[dates] = "date"
        return header

    def _in_iso(self, cells: pl.Series) -> pl.Series:
        texts = cells.drop_nulls().unique().to_list()
        month_first = self.date_order == "month-first" if self.date_order else is_month_first(texts)
        if month_first is None:
            warning = Notice("common.at", place=self.label, message=Notice("history.day_first"))
            self.warnings = [warning]
        order = "month" if month_first else "day"

        def written(text: str) -> str:
            if day := day_of(text, bool(month_first)):
                return str(day)
            # What is no date in this order is marked, so that the reader does not try the other.
            return f"{text} ({order} first)" if is_day(text) else text

        return cells.replace(texts, [written(text) for text in texts])
