"""P against Q: the values, the real-world outlook, and the health of the deflator."""

from __future__ import annotations

from collections.abc import Collection

from alm.analysis.comparison import Comparison
from reports.commands.comparison import yearly_tables
from reports.document.tables.cells import Form, ReportRow, ReportTable, from_records
from reports.wording.language import Language
from reports.wording.names import capitalised

AMOUNT, CHANGE, YEARS = Form.AMOUNT, Form.CHANGE, Form.YEARS


def measures(result: Comparison, say: Language) -> ReportTable:
    q, p = result.q, result.p
    rows = []
    for key in ("best_estimate", "guaranteed", "discretionary", "shareholder_value"):
        gap, error = p.change_from(q, key)
        amounts = [AMOUNT(getattr(side, key)) for side in (q, p)]
        rows.append(ReportRow([say(key), *amounts, CHANGE(gap), AMOUNT(error)]))
    plain, (gap, error) = [AMOUNT(side.plain.best_estimate) for side in (q, p)], result.plain_gap
    rows.insert(1, ReportRow([say("plain_row"), *plain, CHANGE(gap), AMOUNT(error)], "part"))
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
        ReportRow(
            [capitalised(step.name, say), CHANGE(step.change), AMOUNT(step.standard_error)], "part"
        )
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


def deflator(result: Comparison, say: Language, years: Collection[int] = ()) -> ReportTable:
    """By year, or in `years` alone: the effective sample size, and mean against forward rates."""
    records = yearly_tables(result)["deflator_health"]
    forms = {"year": Form.YEAR, "effective_sample_size": Form.COUNT}
    forms |= {"mean_rate": Form.PERCENT, "forward_rate": Form.PERCENT}
    if result.excess_returns is not None:
        forms["excess_return"] = Form.PERCENT
        for record, excess in zip(records, result.excess_returns, strict=True):
            record["excess_return"] = excess
    kept = [each for each in records if not years or each["year"] in years]
    return from_records("deflator", kept, forms, say)


def deflated_prices(result: Comparison, say: Language) -> ReportTable:
    rows = []
    for test in result.martingale_tests:
        verdict = (
            "by_construction" if test.by_construction else "passed" if test.passed else "failed"
        )
        gap = None if test.by_construction else YEARS(test.worst_gap)
        cells = [capitalised(test.name, say), say(verdict), gap]
        rows.append(ReportRow(cells, "failed" if verdict == "failed" else ""))
    return ReportTable("deflated_prices", [say("test"), say("verdict"), say("worst_gap")], rows)
