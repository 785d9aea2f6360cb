"""The shocks, the effective durations and the grids."""

from __future__ import annotations

from alm.analysis.sensitivities.grids import SensitivityGrid
from alm.analysis.sensitivities.results import Sensitivities
from esg.sampling.estimator import Estimate
from reports.document.tables.cells import Cell, Form, ReportRow, ReportTable, from_records
from reports.wording.language import Language
from reports.wording.names import case_name

AMOUNT, CHANGE, YEARS = Form.AMOUNT, Form.CHANGE, Form.YEARS


def sensitivities(result: Sensitivities, say: Language) -> ReportTable:
    records = [
        row._asdict()
        | {"shock": case_name(row.name, say)}
        | {"share_of_be": row.change / abs(result.base) if result.base else None}
        for row in result.rows
    ]
    forms = {"shock": None, "best_estimate": AMOUNT, "change": CHANGE, "standard_error": AMOUNT}
    forms |= {"share_of_be": Form.PERCENT, "own_funds_change": CHANGE}
    return from_records("sensitivities", records, forms, say)


def skipped(result: Sensitivities, say: Language) -> ReportTable:
    by_reason: dict[str, list[str]] = {}
    for name, _, reason in result.skipped:
        by_reason.setdefault(say.sentence(reason), []).append(case_name(name, say))
    rows = [
        ReportRow([say("separator").join(names), reason]) for reason, names in by_reason.items()
    ]
    return ReportTable("skipped", [say("shock"), say("reason")], rows)


def effective_durations(result: Sensitivities, say: Language) -> ReportTable:
    def cells(assets: Estimate, *others: Estimate) -> list[Cell]:
        return [YEARS(assets.value), *(YEARS(number) for each in others for number in each)]

    rows = [
        ReportRow([say("key_rate", years=say.number(key.maturity, "g")), *cells(*key[1:])], "part")
        for key in result.key_rates
    ]
    if found := result.durations:
        whole = cells(found.assets, found.best_estimate, found.gap)
        bends = cells(found.assets_convexity, found.best_estimate_convexity)
        rows.insert(0, ReportRow([say("effective_duration"), *whole], "total"))
        rows.append(ReportRow([say("convexity"), *bends, None, None]))
    keys = ("figure", "assets", "best_estimate", "standard_error", "duration_gap", "standard_error")
    return ReportTable("effective_durations", list(map(say, keys)), rows)


def grid(result: SensitivityGrid, say: Language, with_expenses: bool = False) -> ReportTable:
    forms = {"best_estimate": AMOUNT, "change": CHANGE, "standard_error": AMOUNT}
    if with_expenses:
        forms |= {"net_of_expenses": AMOUNT, "expenses": AMOUNT}
    rows = [
        ReportRow([*levels, *(form(getattr(row, key)) for key, form in forms.items())])
        for levels, row in result.cells.items()
    ]
    return ReportTable("grid", [*result.axes, *map(say, forms)], rows, result.name)


def grid_spread(result: SensitivityGrid, say: Language) -> ReportTable:
    rows = [
        ReportRow([say.name(key), (Form.PERCENT if "over" in key else AMOUNT)(value)])
        for key, value in result.spread._asdict().items()
    ]
    return ReportTable("spread", [say("figure"), say("value")], rows, result.name)
