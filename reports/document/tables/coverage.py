"""The coverage under each shock and in each grid, and the reverse stresses."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from alm.analysis.sensitivities.grids import SensitivityGrid
from alm.analysis.sensitivities.results import Sensitivities
from alm.analysis.sensitivities.rows import COVERAGE_FIGURES
from reports.document.tables.cells import Cell, Form, ReportRow, ReportTable, heading
from reports.wording.language import Language
from reports.wording.names import case_name

_ON_PAGE = {
    "own_funds": Form.AMOUNT,
    "scr": Form.AMOUNT,
    "coverage_ratio": Form.RATIO,
    "coverage_ratio_change": Form.POINTS,
    "coverage_ratio_change_error": Form.POINTS_ERROR,
}
# The workbook has room for every change and error.
_WHOLE = _ON_PAGE | {
    "own_funds_change": Form.CHANGE,
    "own_funds_change_error": Form.AMOUNT,
    "scr_change": Form.CHANGE,
    "scr_change_error": Form.AMOUNT,
    "own_funds_error": Form.AMOUNT,
    "scr_error": Form.AMOUNT,
    "coverage_ratio_error": Form.RATIO,
}


def shocks(result: Sensitivities, say: Language, whole: bool = False) -> ReportTable:
    base, forms = result.solvency, _WHOLE if whole else _ON_PAGE
    assert base is not None
    start = {name: getattr(base, name) for name in COVERAGE_FIGURES}
    start |= {f"{name}_error": base.standard_errors[name] for name in COVERAGE_FIGURES}
    rows = [ReportRow([say("before_any_shock"), *_cells(start, forms)], "total")]
    rows += [
        ReportRow([case_name(row.name, say), *_cells(row.figures(), forms)]) for row in result.rows
    ]
    return ReportTable("coverage", [say("shock"), *_headers(say, whole)], rows, base.rules)


def grid(result: SensitivityGrid, say: Language, whole: bool = False) -> ReportTable:
    forms = _WHOLE if whole else _ON_PAGE
    rows = [ReportRow([*key, *_cells(row.figures(), forms)]) for key, row in result.cells.items()]
    return ReportTable("coverage_grid", [*result.axes, *_headers(say, whole)], rows, result.name)


def reverse(result: Sensitivities, say: Language) -> ReportTable:
    rows = [
        ReportRow([say.text(each.name), Form.RATIO(each.target), case_name(each.answer, say)])
        for each in result.reverse
    ]
    return ReportTable("reverse", [say("shock"), say("level_sought"), say("answer")], rows)


def _headers(say: Language, whole: bool) -> list[str]:
    if whole:
        return [heading(key, say) for key in _WHOLE]
    return [say("standard_error" if key.endswith("_error") else key) for key in _ON_PAGE]


def _cells(figures: Mapping[str, Any], forms: Mapping[str, Form]) -> list[Cell]:
    in_points = {key: 100 * figures[key] for key in figures if "coverage_ratio_change" in key}
    return [form(in_points.get(key, figures.get(key))) for key, form in forms.items()]
