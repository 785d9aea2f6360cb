"""P against Q, and the sensitivities."""

from __future__ import annotations

from alm.analysis.comparison import Comparison
from alm.analysis.sensitivities import Sensitivities, SensitivityGrid
from esg.sampling.estimator import Estimate
from reports.commands.comparison import yearly_tables
from reports.document.cells import Cell, Form, ReportRow, ReportTable, from_records
from reports.document.figures.risk import step_name
from reports.wording.language import Language
from reports.wording.messages import case_name, flagged

AMOUNT, CHANGE, YEARS = Form.AMOUNT, Form.CHANGE, Form.YEARS


def measures(result: Comparison, say: Language) -> ReportTable:
    q, p = result.q, result.p
    rows = []
    for key in ("best_estimate", "guaranteed", "discretionary", "shareholder_value"):
        gap, error = p.change_from(q, key)
        amounts = [AMOUNT(getattr(side, key)) for side in (q, p)]
        rows.append(ReportRow([say(key), *amounts, CHANGE(gap), AMOUNT(error)]))
    for kind in ("guaranteed", "total"):
        years = [getattr(side.duration, kind) for side in (q, p)] + [*result.duration_gap(kind)]
        rows.append(ReportRow([say(f"{kind}_duration"), *map(YEARS, years)]))
    return ReportTable(
        "measures", [say("figure"), "Q", "P", say("gap"), say("standard_error")], rows
    )


def attribution(result: Comparison, say: Language) -> ReportTable:
    def end(side: str) -> ReportRow:
        value = getattr(result, side.lower()).best_estimate
        return ReportRow([say("value_under", measure=side), AMOUNT(value), None], "total")

    steps = [
        ReportRow([step_name(step, say), CHANGE(step.change), AMOUNT(step.standard_error)], "part")
        for step in result.attribution
    ]
    headers = [say("step"), say("value"), say("standard_error")]
    return ReportTable("attribution", headers, [end("Q"), *steps, end("P")])


def strains(result: Comparison, say: Language) -> ReportTable:
    events = result.outlook.at_least_once.items()
    rows = [ReportRow([say.name(name), *map(Form.RATIO, estimate)]) for name, estimate in events]
    return ReportTable("strains", [say("event"), say("at_least_once"), say("standard_error")], rows)


def by_year(result: Comparison, say: Language) -> list[ReportTable]:
    yearly, tables = yearly_tables(result), []
    for key in ("by_year", "credited_rate_fan", "probabilities"):
        forms = {
            column: AMOUNT if "flow" in column or column[2:5] == "ppb" else Form.PERCENT
            for column in yearly[key][0]
        }
        tables.append(from_records(key, yearly[key], forms | {"year": Form.YEAR}, say))
    return tables


def sensitivities(result: Sensitivities, say: Language) -> ReportTable:
    records = [
        row._asdict()
        | {"shock": case_name(row.name, row.group, say)}
        | {"share_of_be": row.change / abs(result.base) if result.base else None}
        for row in result.rows
    ]
    forms = {"shock": None, "best_estimate": AMOUNT, "change": CHANGE, "standard_error": AMOUNT}
    forms |= {"share_of_be": Form.PERCENT, "own_funds_change": CHANGE}
    return from_records("sensitivities", records, forms, say)


def skipped(result: Sensitivities, say: Language) -> ReportTable:
    by_reason: dict[str, list[str]] = {}
    for name, group, reason in result.skipped:
        by_reason.setdefault(flagged(reason, say), []).append(case_name(name, group, say))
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


def grid(result: SensitivityGrid, say: Language) -> list[ReportTable]:
    rows = [
        ReportRow(
            [*levels, AMOUNT(row.best_estimate), CHANGE(row.change), AMOUNT(row.standard_error)]
        )
        for levels, row in result.cells.items()
    ]
    headers = [*result.axes, say("best_estimate"), say("change"), say("standard_error")]
    spread = [
        ReportRow([say.name(key), (Form.PERCENT if "over" in key else AMOUNT)(value)])
        for key, value in result.spread._asdict().items()
    ]
    return [
        ReportTable("grid", headers, rows, result.name),
        ReportTable("spread", [say("figure"), say("value")], spread, result.name),
    ]
