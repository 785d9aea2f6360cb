"""What `euroalm check` read."""

from __future__ import annotations

from dataclasses import asdict
from functools import partial
from typing import Any

from rich.console import Console

from alm.fund.ledger import Check, Ledger
from assumptions.tables.reading import TableReading
from assumptions.tables.values.names import listed
from reports.output import Output
from reports.terminal import print_table, printable

MARKS = {",": "comma", ";": "semicolon", "\t": "tab", "|": "bar", ".": "point"}


def check_output(result: Check) -> Output:
    ledger = result.ledger
    document = {
        "passed": result.passed,
        "problems": result.problems,
        "tables": [asdict(reading) for reading in result.tables],
        "ledger": ledger,
        "warnings": result.warnings,
    }
    tables = {
        "problems": lambda: [problem._asdict() for problem in result.problems],
        "products": lambda: [row._asdict() for row in ledger.products] if ledger else [],
        "asset_classes": lambda: [row._asdict() for row in ledger.assets] if ledger else [],
    }
    if ledger and ledger.funds:
        tables["products_by_fund"] = partial(_by_fund, ledger, "products")
        tables["asset_classes_by_fund"] = partial(_by_fund, ledger, "assets")
    return Output("check", document, tables, lambda screen: _show(screen, result), result.warnings)


def _by_fund(ledger: Ledger, totals: str) -> list[dict[str, Any]]:
    funds = ledger.funds.items()
    return [{"fund": name, **row._asdict()} for name, own in funds for row in getattr(own, totals)]


def _show(screen: Console, result: Check) -> None:
    for reading in result.tables:
        _show_reading(screen, reading)
    if result.ledger:
        for name, own in result.ledger.funds.items():
            screen.print(printable(f"Fund {name}", "bold"), soft_wrap=True)
            _show_ledger(screen, own)
        if result.ledger.funds:
            screen.print(printable("All funds", "bold"))
        _show_ledger(screen, result.ledger)
    verdict = (
        f"{_counted(len(result.problems), 'problem')}, {_counted(len(result.warnings), 'warning')}."
    )
    screen.print(printable(verdict, "bold"))


def _show_reading(screen: Console, read: TableReading) -> None:
    form = [read.format, read.encoding, read.sheet and f"sheet {read.sheet}"]
    if read.separator:
        form += [
            f"{MARKS[read.separator]}-separated",
            read.decimal and f"decimal {MARKS[read.decimal]}",
        ]
    mapped = (f"{theirs} -> {ours}" for ours, theirs in read.columns.items() if theirs != ours)
    lines = {
        "Form": listed(filter(None, form)),
        "Rows": f"{read.rows:,}, under a header in row {read.header_row}",
        "Left out": listed(f"row {row} (a total)" for row in read.totals_rows),
        "Read": listed(ours for ours, theirs in read.columns.items() if theirs == ours),
        "Mapped": listed(mapped),
        "Ignored": listed(read.ignored),
        "Absent": listed(read.absent),
        "Totals": "; ".join(f"{name} {_cents(total)}" for name, total in read.totals.items()),
    }
    screen.print(printable(read.file, "bold"), soft_wrap=True)
    for label, text in lines.items():
        if text:
            screen.print(printable(f"  {label:9} {text}"), soft_wrap=True)
    screen.print()


def _show_ledger(screen: Console, ledger: Ledger) -> None:
    for title, headers, totals in (
        ("Savings", ("Product", "Rows", "Contracts", "Reserve"), ledger.products),
        ("Assets", ("Class", "Rows", "Market value", "Book value"), ledger.assets),
    ):
        if totals:
            _, *columns = zip(*totals, strict=True)
            rows: list[Any] = [*totals, ("Total", *map(sum, columns))]
            cells = [(name, f"{n:,}", _cents(a), _cents(b)) for name, n, a, b in rows]
            print_table(screen, title, headers, cells)
    sheet = {
        "Book assets": sum(line.book_value for line in ledger.assets),
        "Savings reserves": sum(line.reserve for line in ledger.products),
        "Other reserves": ledger.other_reserves,
        "PPB": ledger.ppb,
        "Capitalisation reserve": ledger.capitalisation_reserve,
        "PRE": ledger.pre,
        "Book own funds": ledger.book_own_funds,
    }
    print_table(screen, "Balance sheet", ("", "Euros"), [(k, _cents(v)) for k, v in sheet.items()])


def _cents(amount: float) -> str:
    return f"{amount:z,.2f}"


def _counted(count: int, noun: str) -> str:
    return f"{count} {noun}{'' if count == 1 else 's'}"
