"""A table of the report, which the page and the workbook each lay out in their own way."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from enum import Enum
from typing import Any, Literal, NamedTuple, TypeAlias

from reports.wording.language import AmountUnit, Language


class Form(Enum):
    """A kind of number: its format in Python, then in a workbook."""

    AMOUNT = "", "#,##0"
    CHANGE = "+", "+#,##0;-#,##0;0"
    COUNT = ",.0f", "#,##0"
    YEAR = ".0f", "0"
    PERCENT = ".2%", "0.00%"
    FINE_PERCENT = ".3%", "0.000%"
    RATIO = ".1%", "0.0%"
    POINTS = "+.1f", "+0.0;-0.0;0.0"
    POINTS_ERROR = ".1f", "0.0"
    YEARS = ",.2f", "#,##0.00"
    FACTOR = ".4f", "0.0000"
    BASIS_POINTS = ",.1f", "#,##0.0"
    TINY = ".0e", "0E+00"
    GENERAL = ",.6g", "General"

    def __call__(self, value: float | None) -> NumberCell | None:
        """A cell of this form, or an empty one if the value is None or not finite."""
        return (
            NumberCell(float(value), self) if value is not None and math.isfinite(value) else None
        )


class NumberCell(NamedTuple):
    value: float
    form: Form

    def text(self, say: Language, unit: AmountUnit) -> str:
        if self.is_money:
            return say.amount(self.value, unit, self.form.value[0])
        return say.number(self.value, self.form.value[0])

    @property
    def is_money(self) -> bool:
        return self.form in (Form.AMOUNT, Form.CHANGE)


Cell: TypeAlias = str | NumberCell | date | None


class ReportRow(NamedTuple):
    cells: Sequence[Cell]
    style: Literal["", "total", "part", "failed"] = ""


@dataclass(frozen=True)
class ReportTable:
    """Headers and rows. The title is `table.KEY` in page.toml, with `name` in its placeholder."""

    key: str
    headers: Sequence[str]
    rows: Sequence[ReportRow]
    name: str = ""

    def title(self, say: Language) -> str:
        return say(f"table.{self.key}", name=self.name)

    @property
    def has_money(self) -> bool:
        cells = (cell for row in self.rows for cell in row.cells)
        return any(isinstance(cell, NumberCell) and cell.is_money for cell in cells)

    @property
    def numeric(self) -> list[bool]:
        """Whether each column is one of numbers."""
        columns = zip(*(row.cells for row in self.rows), strict=True)
        return [any(isinstance(cell, NumberCell) for cell in column) for column in columns]


def from_records(
    key: str,
    records: Iterable[Mapping[str, Any]],
    forms: Mapping[str, Form | None],
    say: Language,
    name: str = "",
) -> ReportTable:
    """A table with a row for each record, and a column for each key of `forms` (None for text)."""
    rows = [
        ReportRow(
            [form(record[column]) if form else record[column] for column, form in forms.items()]
        )
        for record in records
    ]
    return ReportTable(key, [heading(column, say) for column in forms], rows, name)


def heading(column: str, say: Language) -> str:
    if not say.knows(column) and column.endswith("_error"):
        return say("error_of", name=heading(column.removesuffix("_error"), say))
    if column.startswith(("q_", "p_")):
        return f"{say.name(column[2:])}, {column[0].upper()}"
    return say.name(column)
