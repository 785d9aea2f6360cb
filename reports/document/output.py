"""The report as JSON and in the terminal. Each part is what its own command gives."""

from __future__ import annotations

from functools import partial
from typing import Any

from rich.console import Console

from reports.commands.allocation import allocation_document
from reports.commands.calibration import calibration_output
from reports.commands.capital import capital_document
from reports.commands.comparison import comparison_output
from reports.commands.plan import plan_document
from reports.commands.sensitivities import sensitivities_document
from reports.commands.solvency import solvency_document
from reports.commands.validation import validation_document
from reports.commands.valuation import valuation_document
from reports.document.results import ReportResults, standard_errors
from reports.output import Output
from reports.terminal import euros, percent, print_table, printable
from reports.wording.language import Language


def report_figures(report: ReportResults) -> dict[str, Any]:
    found = {
        "summary": report.key_figures | {"interval": report.interval},
        "balance_sheet": report.balance_sheet,
        "checks": report.checks,
        "value": valuation_document(report.valuation),
    }
    if report.calibration:
        found["calibrate"] = calibration_output(report.calibration, "").document
    if report.validation:
        found["validate"] = validation_document(report.validation)
    if report.comparison:
        found["compare"] = comparison_output(report.comparison, "").document
    if report.sensitivities:
        found["sensitivities"] = sensitivities_document(report.sensitivities)
    if report.solvency:
        found["scr"] = {rules: solvency_document(each) for rules, each in report.solvency.items()}
    if report.coverage:
        found["coverage"] = sensitivities_document(report.coverage)
    if report.one_year:
        found["capital"] = capital_document(report.one_year)
    if report.allocations:
        found["allocate"] = allocation_document(report.allocations)
    if report.plan:
        found["orsa"] = plan_document(report.plan)
    return found


def report_output(report: ReportResults) -> Output:
    document = {
        "study": report.name,
        "valuation_date": report.valuation_date,
        "sections": report.sections,
        "left_out": report.left_out,
        **report_figures(report),
        "warnings": report.warnings,
    }
    return Output("report", document, {}, partial(_show, report), report.warnings)


def _show(report: ReportResults, screen: Console) -> None:
    say, result, errors = Language(), report.valuation, standard_errors(report)
    rows = []
    for key, value in report.key_figures.items():
        written = partial(percent, digits=1) if "coverage" in key else euros
        if value == value:  # a ratio to 0 is NaN
            rows.append([say(key), written(value), written(errors[key]) if key in errors else ""])
    title = f"{report.name} at {report.valuation_date}, under {result.measure}"
    print_table(screen, title, ["", "Euros", "Standard error"], rows)
    for name, passed in report.checks.items():
        if not passed:
            screen.print(printable(say(f"check.{name}.failure"), "bold red"))
    for reason in dict.fromkeys(report.left_out.values()):
        names = ", ".join(name for name, own in report.left_out.items() if own == reason)
        screen.print(printable(f"Left out {names}: {reason}."), soft_wrap=True)
