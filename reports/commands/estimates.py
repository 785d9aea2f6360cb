"""The output of `euroalm estimate`."""

from __future__ import annotations

from functools import partial

from rich.console import Console

from esg.history.estimates import Estimates
from reports.output import Output
from reports.terminal import print_table, printable


def estimates_output(result: Estimates) -> Output:
    rows = result.rows
    document = {"parameters": rows, "study_lines": result.study_lines, "warnings": result.warnings}
    tables = {"parameters": lambda: rows}
    return Output("estimate", document, tables, partial(_show, result), result.warnings)


def _show(result: Estimates, screen: Console) -> None:
    rows = [
        [
            name,
            f"{found.value:z.4f}",
            f"{found.standard_error:.4f}",
            f"{found.changes:,}",
            f"{found.start:%Y-%m} {found.end:%Y-%m}",
        ]
        for name, found in result.parameters.items()
    ]
    print_table(screen, "", ["Parameter", "Value", "Error", "Changes", "Period"], rows)
    screen.print(printable("# To paste into a study, with their standard errors", "bold"))
    screen.print(result.study_lines, soft_wrap=True)
