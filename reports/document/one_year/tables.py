"""The tables of the one-year capital and of the allocations."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from alm.outlook.allocation.results import FIGURES, AllocationRow, Allocations
from alm.outlook.capital.results import Capital
from alm.outlook.capital.standard_formula import MODULE_OF
from assumptions.support.notices import Notice
from reports.document.tables.cells import Cell, Form, ReportRow, ReportTable
from reports.wording.language import Language

AMOUNT = Form.AMOUNT
_FORMS = {
    "shareholder_return": Form.RATIO,
    "policyholder_return": Form.PERCENT,
    "ruin_probability": Form.FINE_PERCENT,
    "coverage_ratio": Form.RATIO,
    "capital_coverage": Form.RATIO,
}
_CAPITAL = (
    *("own_funds", "expected_own_funds", "quantile", "capital", "expected_shortfall"),
    *("capital_coverage", "ruin_probability"),
)
_ON_PAGE = FIGURES[:5]


def _with_error(result: Capital | AllocationRow, key: str) -> list[Cell]:
    form = _FORMS.get(key, AMOUNT)
    return [form(getattr(result, key)), form(result.standard_errors[key])]


def capital(result: Capital, say: Language) -> ReportTable:
    rows = [
        ReportRow(
            [say(f"one_year.{key}"), *_with_error(result, key)], "total" if key == "capital" else ""
        )
        for key in _CAPITAL
    ]
    headers = [say("figure"), say("value"), say("standard_error")]
    return ReportTable("one_year", headers, rows, say.number(result.level, ".2%"))


def factors(result: Capital, say: Language) -> ReportTable:
    charge = result.standard_formula
    inside = charge.inside if charge else {}
    rows = [
        ReportRow(
            [
                say(f"one_year.factor.{name}"),
                *map(AMOUNT, figures),
                AMOUNT(inside.get(MODULE_OF.get(name, ""))),
            ]
        )
        for name, *figures in result.factors
    ]
    for key in ("drift", "revaluation"):
        rows.append(ReportRow([say(f"one_year.{key}"), AMOUNT(getattr(result, key)), *[None] * 4]))
    whole = [*_with_error(result, "capital"), None, None, AMOUNT(charge and charge.same_risks)]
    rows.append(ReportRow([say("one_year.capital"), *whole], "total"))
    keys = ("part", "standard_error", "alone", "standard_error", "formula")
    headers = [say(key if key == "standard_error" else f"one_year.{key}") for key in keys]
    return ReportTable("one_year_factors", [say("one_year.risk"), *headers], rows)


def outside(result: Capital, say: Language) -> ReportTable:
    charge, rows = result.standard_formula, []
    if charge:
        rows = [
            ReportRow([say.name(f"module.{name}"), AMOUNT(amount)])
            for name, amount in charge.outside.items()
            if amount
        ]
        rows.append(ReportRow([say("one_year.whole_scr"), AMOUNT(charge.scr)], "total"))
    return ReportTable("one_year_outside", [say("one_year.risk"), say("one_year.formula")], rows)


def percentiles(result: Capital, say: Language) -> ReportTable:
    rows = [ReportRow([Form.RATIO(p), AMOUNT(x), AMOUNT(e)]) for p, x, e in result.percentiles]
    headers = [say("one_year.percentile"), say("own_funds"), say("standard_error")]
    return ReportTable("one_year_percentiles", headers, rows)


def precision(result: Capital, say: Language) -> ReportTable:
    proxy, test = result.proxy, result.martingale
    amounts: dict[str, float | None] = {f"from_{n}": x for n, x in result.error_sources.items()}
    amounts |= {"inner_bias": result.inner_bias or None, "proxy_capital": proxy.capital}
    amounts |= {"proxy_error": proxy.error, "proxy_tail_error": proxy.tail_error}
    if test:
        amounts |= {"martingale_gap": test.gap, "martingale_error": test.standard_error}
    cells: dict[str, Any] = {key: AMOUNT(amount) for key, amount in amounts.items()}
    for key in ("proxy_error", "proxy_tail_error"):
        if amounts[key] == 0 and proxy.inner_noise:
            cells[key] = say("one_year.under_the_noise")
    cells |= {key: Form.COUNT(getattr(result.sizes, key)) for key in ("outer", "paths")}
    rows = [ReportRow([say(f"one_year.{key}"), cell]) for key, cell in cells.items() if cell]
    return ReportTable("one_year_precision", [say("figure"), say("value")], rows)


def sentences(key: str, texts: Iterable[Notice], say: Language) -> ReportTable:
    return ReportTable(key, [say("note")], [ReportRow([say.sentence(text)]) for text in texts])


def allocations(result: Allocations, say: Language, whole: bool = False) -> ReportTable:
    """The workbook has room for every figure and its error."""
    keys, rows = FIGURES if whole else _ON_PAGE, []
    for row in [result.current, *result.allocations]:
        figures = [cell for key in keys for cell in _with_error(row, key)[: 1 + whole]]
        standing = result.standing(row) or "feasible"
        cells = [say(f"one_year.{standing}"), *map(Form.RATIO, row.weights.values())]
        rows.append(ReportRow([*cells, *figures], "total" if row is result.best else ""))
    names = [say(f"one_year.{key}") for key in keys]
    headers = [text for name in names for text in (name, say("error_of", name=name))[: 1 + whole]]
    return ReportTable(
        "allocations", [say("one_year.standing"), *map(say, result.current.weights), *headers], rows
    )
