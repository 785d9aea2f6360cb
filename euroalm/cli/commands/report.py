from __future__ import annotations

from dataclasses import dataclass, replace
from pathlib import Path
from typing import Annotated, Any

from typer import Exit, Option

from assumptions.support.errors import InputError
from euroalm.cli.invocation import Invocation, Language, study_command
from reports.document.sections import ON_REQUEST, SECTIONS
from reports.terminal import console, print_note, printable

Folder = Annotated[
    Path | None, Option(metavar="DIR", help="Where to write report.html, report.xlsx and run.json.")
]
Skip = Annotated[
    list[str] | None,
    Option(metavar="SECTION", help=f"Leave out; repeatable. Sections: {', '.join(SECTIONS)}."),
]
Only = Annotated[
    list[str] | None, Option(metavar="SECTION", help="Give the summary and these; repeatable.")
]
Also = Annotated[
    list[str] | None,
    Option(metavar="SECTION", help=f"Add one that is on request: {', '.join(ON_REQUEST)}."),
]


@dataclass
class ReportInvocation(Invocation):
    """The shared --out, which may name a file, is a folder here, and --lang is the page's."""

    out: Folder = None
    lang: Annotated[
        Language,
        Option(metavar="en|fr", case_sensitive=False, help="Of the page and the workbook."),
    ] = Language.ENGLISH


@study_command
def command(
    run: ReportInvocation,
    skip: Skip = None,
    only: Only = None,
    solvency: Annotated[
        bool, Option("--solvency", help="Add the section on the coverage under each shock.")
    ] = False,
    also: Also = None,
) -> None:
    """Write the report: a page, a workbook and an audit trail. Exits with 1 if scenarios fail."""
    if run.out is None and not run.json:
        raise InputError.of("--out", "outputs.no_folder")
    from euroalm.api.report import report
    from reports.document.output import report_output
    from reports.document.writing import PAGE, TRAIL, WORKBOOK

    study = run.study
    with run.progress("Reporting") as progress:
        options: dict[str, Any] = {"only": only or None, "skip": skip, "solvency": solvency}
        options["also"] = also
        result = report(
            study, run.out, run.lang.value, **options, threads=run.threads, progress=progress
        )
    replace(run, out=None).deliver(report_output(result))
    if run.out:
        print_note(f"Wrote {PAGE}, {WORKBOOK} and {TRAIL} in {run.out}")
        console(stderr=run.json).print(printable(str(run.out.absolute() / PAGE)), soft_wrap=True)
    if result.validation and not result.validation.passed:
        raise Exit(1)
