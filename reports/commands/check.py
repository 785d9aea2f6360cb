"""What `euroalm check` read, in the user's language."""

from __future__ import annotations

from dataclasses import asdict, dataclass
from functools import partial
from typing import Any

from rich.console import Console

from alm.fund.ledger import Check, Ledger
from assumptions.support.errors import Problem
from assumptions.support.notices import Notice, in_language, local_digits
from assumptions.tables.reading import TableReading
from assumptions.tables.values.names import listed
from reports.output import Output
from reports.terminal import print_table, printable

MARKS = {",": "comma", ";": "semicolon", "\t": "tab", "|": "bar", ".": "point"}


def check_output(result: Check, language: str = "en") -> Output:
    ledger, say = result.ledger, partial(in_language, language=language)
    problems = [Problem(*map(say, problem)) for problem in result.problems]
    document = {
        "passed": result.passed,
        "problems": problems,
        "problem_codes": [problem.code for problem in result.problems],
        "tables": [
            asdict(each) | {"effects": list(map(say, each.effects))} for each in result.tables
        ],
        "ledger": ledger,
        "warnings": list(map(say, result.warnings)),
        "warning_codes": [warning.code for warning in result.warnings],
    }
    tables = {
        "problems": lambda: [problem._asdict() for problem in problems],
        "products": lambda: [row._asdict() for row in ledger.products] if ledger else [],
        "asset_classes": lambda: [row._asdict() for row in ledger.assets] if ledger else [],
    }
    if ledger and ledger.funds:
        tables["products_by_fund"] = partial(_by_fund, ledger, "products")
        tables["asset_classes_by_fund"] = partial(_by_fund, ledger, "assets")
    return Output(
        "check", document, tables, lambda to: _View(to, language).show(result), result.warnings
    )


def _by_fund(ledger: Ledger, totals: str) -> list[dict[str, Any]]:
    funds = ledger.funds.items()
    return [{"fund": name, **row._asdict()} for name, own in funds for row in getattr(own, totals)]


@dataclass(frozen=True)
class _View:
    screen: Console
    language: str

    def show(self, result: Check) -> None:
        for reading in result.tables:
            self._reading(reading)
        if result.ledger:
            for name, own in result.ledger.funds.items():
                self._print(Notice("check.fund", name=name), "bold")
                self._ledger(own)
            if result.ledger.funds:
                self._print(Notice("check.all_funds"), "bold")
            self._ledger(result.ledger)
        counts = {"problems": len(result.problems), "warnings": len(result.warnings)}
        self._print(Notice("check.verdict", **counts), "bold")

    def _print(self, text: str, style: str = "") -> None:
        self.screen.print(printable(in_language(text, self.language), style), soft_wrap=True)

    def _word(self, name: str) -> str:
        return Notice(f"check.word.{name}").in_language(self.language)

    def _figure(self, number: float, form: str = "z,.2f") -> str:
        return local_digits(format(number, form), self.language)

    def _reading(self, read: TableReading) -> None:
        encoding = (read.encoding or "").replace("with a BOM", self._word("with_bom"))
        form = [read.format, encoding, read.sheet and Notice("check.sheet", name=read.sheet)]
        if read.separator and read.format != "aligned":
            form += [
                Notice(f"check.separator.{MARKS[read.separator]}"),
                read.decimal and Notice(f"check.decimal.{MARKS[read.decimal]}"),
            ]
        mapped = (f"{theirs} -> {ours}" for ours, theirs in read.columns.items() if theirs != ours)
        totals = (f"{name} {self._figure(total)}" for name, total in read.totals.items())
        lines = [
            ("form", listed(filter(None, form))),
            ("rows", Notice("check.rows", rows=read.rows, header=read.header_row)),
            ("left_out", listed(Notice("check.total_row", row=row) for row in read.totals_rows)),
            ("read", listed(ours for ours, theirs in read.columns.items() if theirs == ours)),
            ("mapped", listed(mapped)),
            *(("applied", effect) for effect in read.effects),
            ("ignored", listed(read.ignored)),
            ("absent", listed(read.absent)),
            ("totals", "; ".join(totals)),
        ]
        self._print(read.file, "bold")
        for label, text in lines:
            if text:
                self._print(f"  {self._word(label):9} {in_language(text, self.language)}")
        self.screen.print()

    def _ledger(self, ledger: Ledger) -> None:
        for title, headers, totals in (
            ("savings", ("product", "rows", "contracts", "reserve"), ledger.products),
            ("assets", ("class", "rows", "market_value", "book_value"), ledger.assets),
        ):
            if totals:
                _, *columns = zip(*totals, strict=True)
                rows: list[Any] = [*totals, ("Total", *map(sum, columns))]
                cells = [
                    (name, self._figure(count, ","), self._figure(a), self._figure(b))
                    for name, count, a, b in rows
                ]
                print_table(self.screen, self._word(title), list(map(self._word, headers)), cells)
        sheet = {
            "book_assets": sum(line.book_value for line in ledger.assets),
            "savings_reserves": sum(line.reserve for line in ledger.products),
            "other_reserves": ledger.other_reserves,
            "ppb": ledger.ppb,
            "capitalisation_reserve": ledger.capitalisation_reserve,
            "pre": ledger.pre,
            "book_own_funds": ledger.book_own_funds,
        }
        lines = [(self._word(name), self._figure(amount)) for name, amount in sheet.items()]
        print_table(self.screen, self._word("balance_sheet"), ("", "Euros"), lines)
