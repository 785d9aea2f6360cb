"""The first screen's tables, the checks, and the audit trail."""

from __future__ import annotations

import json
from typing import Any

from reports.document.ranking import alerts
from reports.document.results import ReportResults, standard_errors
from reports.document.tables.cells import Cell, Form, ReportRow, ReportTable
from reports.wording.language import AmountUnit, Language


def key_figures(report: ReportResults, say: Language) -> ReportTable:
    errors = standard_errors(report)
    rows = []
    for key, value in report.key_figures.items():
        form = Form.RATIO if "coverage" in key else Form.AMOUNT
        rows.append(ReportRow([say(key), form(value), form(errors.get(key))]))
    ends = zip(("interval_low", "interval_high"), report.interval, strict=True)
    rows[1:1] = [ReportRow([say(key), Form.AMOUNT(end), None], "part") for key, end in ends]
    return ReportTable("key_figures", [say("figure"), say("value"), say("standard_error")], rows)


def balance_sheet(report: ReportResults, say: Language) -> ReportTable:
    rows = []
    for total, side in zip(
        ("total_assets", "total_liabilities"), report.balance_sheet, strict=True
    ):
        rows += [ReportRow([say.name(key), Form.AMOUNT(amount)]) for key, amount in side.items()]
        rows.append(ReportRow([say(total), Form.AMOUNT(sum(side.values()))], "total"))
    return ReportTable("balance_sheet", [say("item"), say("value")], rows)


def checks(report: ReportResults, say: Language) -> ReportTable:
    details = _details(report, say)
    rows = [
        ReportRow(
            [say(f"check.{name}.name"), say("passed" if passed else "failed"), details[name]],
            "" if passed else "failed",
        )
        for name, passed in report.checks.items()
    ]
    return ReportTable("checks", [say("check_column"), say("verdict"), say("detail")], rows)


def _details(report: ReportResults, say: Language) -> dict[str, str]:
    result, unit = report.valuation, AmountUnit.of(report.valuation.assets)
    leak, error = result.leakage, result.standard_errors["sampling_leak"]
    shares = {"leak": say.number(leak.sampling, ".3%"), "error": say.number(error, ".3%")}
    found = {
        "books": say("check.books.detail", leak=say.number(leak.accounting, ".0e")),
        "sampling": say("check.sampling.detail", **shares),
    }
    if validation := report.validation:
        failed = [say.text(test.name) for test in validation.tests if not test.passed]
        count = sum(bool(test.tested) for test in validation.tests)
        key = "check.scenarios.outside" if failed else "check.scenarios.detail"
        found["scenarios"] = say(key, count=count, names=say("separator").join(failed))
        if not (validation.market_decides or all(t.passed for t in validation.market_tests)):
            found["scenarios"] += f" {say('check.scenarios.market')}"
        if validation.not_tested:
            found["scenarios"] += f" {say('check.scenarios.uncovered')}"
    if report.comparison:
        step = report.comparison.attribution[-1]
        gap, spread = say.money(step.change, unit, "+"), say.money(step.standard_error, unit)
        found["measure"] = say("check.measure.detail", gap=gap, error=spread)
    if capital := report.capital:
        for key, eligible in (("scr", capital.own_funds), ("mcr", capital.mcr_own_funds)):
            excess = say.money(eligible - getattr(capital, key), unit, "+")
            found[key] = say(f"check.{key}.detail", excess=excess)
        if capital.mcr > capital.scr / 2:  # only the absolute floor can lift it past 45% of the SCR
            found["mcr"] += f" {say('check.mcr.floor')}"
    return found


def warnings(report: ReportResults, say: Language) -> ReportTable:
    rows = [
        ReportRow([text, say(f"cost.{alert.cost}"), say(f"section.{alert.section}.title")])
        for alert in alerts(report.warnings, report.sections, say)
        for text in alert.texts
    ]
    return ReportTable("warnings", [say("warning"), say("in_doubt"), say("section_column")], rows)


def left_out(report: ReportResults, say: Language) -> ReportTable:
    rows = [
        ReportRow([say(f"section.{name}.title"), say.text(reason)])
        for name, reason in report.left_out.items()
    ]
    return ReportTable("left_out", [say("section_column"), say("reason")], rows)


def inputs(report: ReportResults, say: Language) -> ReportTable:
    rows = [ReportRow([each["file"], each["sha256"]]) for each in report.record["inputs"]]
    return ReportTable("inputs", [say("file"), "SHA-256"], rows)


def rules(report: ReportResults, say: Language) -> ReportTable:
    """The source of the user's own rules, line by line."""
    rows = [
        ReportRow([each["name"], Form.COUNT(number), line.expandtabs(4)])
        for each in report.record.get("rules", [])
        for number, line in enumerate(each["source"].rstrip().split("\n"), 1)
    ]
    return ReportTable("own_rules", [say("file"), say("source_line"), say("source_code")], rows)


def versions(report: ReportResults, say: Language) -> ReportTable:
    rows = [ReportRow(pair) for pair in report.record["versions"].items()]
    return ReportTable("versions", [say("software"), say("version")], rows)


def settings(report: ReportResults, say: Language) -> ReportTable:
    rows = [
        ReportRow([key, _setting(value, say)]) for key, value in report.record["settings"].items()
    ]
    return ReportTable("settings", [say("key"), say("value")], rows)


def _setting(value: Any, say: Language) -> Cell:
    if isinstance(value, bool):
        return say("yes" if value else "no")
    if isinstance(value, int | float):
        # A spreadsheet keeps 15 digits, so a longer seed is written as text.
        return Form.GENERAL(value) if abs(value) < 1e15 else str(value)
    return value if isinstance(value, str) else json.dumps(value, ensure_ascii=False)
