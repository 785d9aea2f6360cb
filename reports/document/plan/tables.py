"""The plan's tables: the coverage of every path, then each path's figures by year."""

from __future__ import annotations

from alm.outlook.plan.results import PlanPath, PlanRecord
from alm.outlook.plan.statements import BOOK_LINES, FLOW_LINES, RESULT_LINES
from reports.document.plan.figures import path_label
from reports.document.tables.cells import Cell, Form, ReportRow, ReportTable
from reports.wording.language import Language

_SOLVENCY = (
    *("best_estimate", "risk_margin", "deferred_tax", "own_funds", "surplus_funds"),
    *("scr", "mcr", "coverage_ratio"),
)
_ON_PAGE = (
    *("long_rate", "premiums", "surrenders", "credited_rate", "result", "tax", "dividend"),
    *("reserves", "ppb", "book_own_funds", "best_estimate", "own_funds", "scr", "coverage_ratio"),
)
_WHOLE = (
    *("short_rate", "long_rate", "equity", "property", "symmetric_adjustment"),
    *(*FLOW_LINES, "credited_rate", *RESULT_LINES, *BOOK_LINES, "assets"),
    *(each for name in (*_SOLVENCY, "mcr_coverage") for each in (name, f"{name}_error")),
)
_TOTALS = ("result", "book_assets", "coverage_ratio")


def coverage(plan: PlanRecord, say: Language) -> ReportTable:
    longest = max(plan.paths.values(), key=lambda path: len(path.years))
    rows = []
    for name, path in plan.paths.items():
        ratios: list[Cell] = [Form.RATIO(year.coverage_ratio) for year in path.years]
        ratios += [None] * (len(longest.years) - len(ratios))
        error = max(year.standard_errors["coverage_ratio"] for year in path.years)
        # The years that a path lacks may be its worst.
        shortfall = say("plan.stopped") if path.ended else Form.AMOUNT(path.shortfall)
        cells = [path_label(name, say), *ratios, Form.RATIO(error), shortfall]
        rows.append(ReportRow(cells, "failed" if path.shortfall or path.ended else ""))
    last = [say("plan.largest_error"), say("plan.shortfall")]
    return ReportTable("plan_coverage", [say("plan.path_column"), *_years(longest), *last], rows)


def stresses(plan: PlanRecord, say: Language) -> ReportTable:
    """What each stress does, in each year of the plan."""
    longest, rows = max(plan.paths.values(), key=lambda path: len(path.years)), []
    years = _years(longest)[1:]
    for name, path in plan.stresses.items():
        for place, (key, moves) in enumerate(path.stress.items()):
            form = Form.GENERAL if key.endswith("_factor") else Form.PERCENT
            cells = [*map(form, moves), *[None] * len(years)][: len(years)]
            label = None if place else path_label(name, say)
            rows.append(ReportRow([label, say(f"plan.stress.{key}"), *cells]))
    return ReportTable("plan_stresses", [say("plan.path_column"), say("shock"), *years], rows)


def by_year(name: str, path: PlanPath, say: Language, whole: bool) -> ReportTable:
    years, rows = [year.flat() for year in path.years], []
    for key in _WHOLE if whole else _ON_PAGE:
        is_error = key.endswith("_error")
        words = f"plan.line.{key}" if say.knows(f"plan.line.{key}") else key
        cells = [say("standard_error" if is_error else words), *(_form(key)(y[key]) for y in years)]
        rows.append(ReportRow(cells, "part" if is_error else "total" if key in _TOTALS else ""))
    return ReportTable("plan_years", [say("figure"), *_years(path)], rows, path_label(name, say))


def notes(plan: PlanRecord, say: Language) -> ReportTable:
    return ReportTable("plan_notes", [say("note")], [ReportRow([say.text(n)]) for n in plan.notes])


def _years(path: PlanPath) -> list[str]:
    return [str(year.date.year) for year in path.years]


def _form(key: str) -> Form:
    if "coverage" in key:
        return Form.RATIO
    if key.endswith(("_rate", "_adjustment")):
        return Form.PERCENT
    return Form.FACTOR if key in ("equity", "property") else Form.AMOUNT
