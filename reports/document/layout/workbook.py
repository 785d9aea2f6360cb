"""report.xlsx: a list of contents, then one sheet for each table. Amounts are euros, unrounded."""

from __future__ import annotations

import io
import math
import re
from collections.abc import Iterator
from datetime import date, datetime
from functools import cache
from typing import Any

from xlsxwriter import Workbook  # type: ignore[import-untyped]

from reports.document.layout.contents import blocks_of
from reports.document.results import ReportResults
from reports.document.tables import summary
from reports.document.tables.cells import Cell, Form, NumberCell, ReportRow, ReportTable
from reports.wording.language import AmountUnit, Language

NAVY = "#17324d"
LONGEST_NAME, WIDEST, NARROWEST = 31, 90, 12  # characters
_STYLES: dict[str, dict[str, Any]] = {
    "": {},
    "total": {"bold": True},
    "part": {},
    "failed": {"bold": True, "font_color": "#b3261e"},
    "link": {"font_color": "#0072b2", "underline": 1},
    "header": {"bold": True, "font_color": "white", "bg_color": NAVY, "text_wrap": True},
}


def workbook(report: ReportResults, say: Language) -> bytes:
    tables, data = list(_tables(report, say)), io.BytesIO()
    names = _sheet_names([say("table.contents"), *(table.title(say) for _, table in tables)])
    facts: list[list[Cell]] = [
        [say("study"), report.name],
        [say("valuation_date"), report.valuation_date],
        [say("amounts"), say("in_euros")],
        [None, None],
    ]
    entries: list[list[Cell]] = [[part, table.title(say)] for part, table in tables]
    contents = ReportTable("contents", [say("title"), ""], list(map(ReportRow, facts + entries)))
    with Workbook(data, {"in_memory": True}) as book:
        made = datetime.fromisoformat(report.record["made_at"])
        book.set_properties({"title": say("title"), "created": made})
        writer = _Writer(book, say, AmountUnit.of(report.valuation.assets).euros == 1)
        first = writer.sheet(names[0], contents)
        for row, (name, (_, table)) in enumerate(
            zip(names[1:], tables, strict=True), len(facts) + 1
        ):
            writer.sheet(name, table)
            place, link = name.replace("'", "''"), writer.format("link")
            first.write_url(row, 1, f"internal:'{place}'!A1", link, table.title(say))
    return data.getvalue()


def _tables(report: ReportResults, say: Language) -> Iterator[tuple[str, ReportTable]]:
    def part(name: str, *tables: object) -> Iterator[tuple[str, ReportTable]]:
        title = say(f"section.{name}.title")
        return ((title, each) for each in tables if isinstance(each, ReportTable) and each.rows)

    first = (summary.key_figures, summary.balance_sheet, summary.checks, summary.warnings)
    yield from part("summary", *(make(report, say) for make in (*first, summary.left_out)))
    for name in report.sections:
        yield from part(name, *blocks_of(name, report, say, on_page=False))
    last = (summary.inputs, summary.rules, summary.settings, summary.versions)
    yield from part("audit", *(make(report, say) for make in last))


def _sheet_names(titles: list[str]) -> list[str]:
    """Excel takes 31 characters, few signs, and no name twice whatever its case."""
    taken: dict[str, str] = {}
    for title in titles:
        plain = " ".join(re.sub(r"[^\w\s.,()+\u2019-]|[\x00-\x1f]", " ", title).split())
        name, number = plain[:LONGEST_NAME].strip(), 1
        while name.lower() in taken:
            number += 1
            name = f"{plain[: LONGEST_NAME - len(str(number)) - 1]} {number}"
        taken[name.lower()] = name
    return list(taken.values())


class _Writer:
    def __init__(self, book: Any, say: Language, cents: bool) -> None:
        self._book, self._say, self._cents = book, say, cents
        self.format = cache(self._format)

    def _format(self, style: str, **more: Any) -> Any:
        return self._book.add_format({"valign": "top"} | _STYLES[style] | more)

    def sheet(self, name: str, table: ReportTable) -> Any:
        sheet, numeric = self._book.add_worksheet(name), table.numeric
        lines = 1
        for column, header in enumerate(table.headers):
            sizes = (_width(row.cells[column]) for row in table.rows)
            width = min(max(NARROWEST, min(len(header), 20), *sizes) + 3, WIDEST)
            sheet.set_column(column, column, width)
            side = "right" if numeric[column] else "left"
            self._text(sheet, 0, column, header, self.format("header", align=side))
            lines = max(lines, math.ceil(len(header) / (width - 3)))
        sheet.set_row(0, 15 * lines + 3)
        for number, row in enumerate(table.rows, 1):
            for column, cell in enumerate(row.cells):
                self._cell(sheet, number, column, cell, row.style, numeric[column])
        sheet.freeze_panes(1, int(len(table.headers) > 4))
        sheet.set_paper(9)  # A4
        sheet.set_landscape()
        sheet.fit_to_pages(1, 0)
        sheet.repeat_rows(0)
        return sheet

    def _cell(self, sheet: Any, row: int, column: int, cell: Cell, style: str, right: bool) -> None:
        if isinstance(cell, NumberCell):
            pattern = cell.form.value[1]
            if cell.is_money and self._cents:
                pattern = pattern.replace("##0", "##0.00")
            sheet.write_number(row, column, cell.value, self.format(style, num_format=pattern))
        elif isinstance(cell, date):
            form = self.format(style, num_format=self._say("date_format"), align="left")
            sheet.write_datetime(row, column, cell, form)
        elif cell:
            # The prefix keeps text from becoming a formula when someone edits the cell.
            indent = int(style == "part" and not column)
            layout = {"indent": indent, "text_wrap": True, "align": "right" if right else "left"}
            form = self.format(style, quote_prefix=cell[0] in "=+-@", **layout)
            self._text(sheet, row, column, cell, form)

    def _text(self, sheet: Any, row: int, column: int, text: str, form: Any) -> None:
        text = text.encode(errors="replace").decode()  # a file's name may not be valid text
        if text.startswith("<r>") and text.endswith("</r>"):  # XlsxWriter would take it for markup
            sheet.write_rich_string(row, column, text[0], self.format(""), text[1:], form)
        else:
            sheet.write_string(row, column, text, form)


def _width(cell: Cell) -> int:
    if isinstance(cell, NumberCell):
        return len(f"{cell.value:+,.2f}") if cell.is_money or cell.form is Form.COUNT else 10
    return len(str(cell or ""))
