"""The tests of the scenarios, and what is reported of them without a test."""

from __future__ import annotations

from esg.validation.observations import EXPLOSIVE_RATE
from esg.validation.suite import Validation
from reports.document.tables.cells import Form, ReportRow, ReportTable, from_records
from reports.wording.language import Language
from reports.wording.names import capitalised

FACTOR, FINE = Form.FACTOR, Form.FINE_PERCENT


def tests(result: Validation, say: Language) -> ReportTable:
    rows = []
    for test in result.tests:
        name, worst = capitalised(test.name, say), test.worst
        count = f"{len(test.tested)} / {len(test.points)}"
        if worst is None:
            rows.append(ReportRow([name, say("not_tested"), count, None, None, None, None]))
            continue
        numbers = map(FACTOR, (worst.measured, worst.low, worst.high))
        verdict = say("passed" if test.passed else "failed")
        cells = [name, verdict, count, say.text(worst.label), *numbers]
        rows.append(ReportRow(cells, "" if test.passed else "failed"))
    keys = ("test", "verdict", "points_tested", "worst_point", "measured", "low", "high")
    return ReportTable("tests", list(map(say, keys)), rows)


def test_points(result: Validation, say: Language) -> ReportTable:
    records = [
        point._asdict()
        | {"test": capitalised(test.name, say), "point": say.text(point.label)}
        | {
            "verdict": say(
                ("passed" if point.inside else "failed") if point.trusted else "not_tested"
            )
        }
        for test in result.tests
        for point in test.points
    ]
    numbers = dict.fromkeys(("expected", "measured", "standard_error", "low", "high"), FACTOR)
    forms = {**dict.fromkeys(("test", "point", "verdict")), **numbers}
    return from_records("test_points", records, forms, say)


def not_tested(result: Validation, say: Language) -> ReportTable:
    rows = [
        [say("correlation_of", pair=say.text(pair)), FACTOR(value)]
        for pair, value in result.correlations.items()
    ]
    for name, shares in _extreme_rates(result, say).items():
        rows.append([say("in_worst_year", name=name), Form.RATIO(max(shares))])
    if result.market_gap is not None:
        rows.append([say("market_gap"), Form.BASIS_POINTS(1e4 * result.market_gap)])
    return ReportTable("not_tested", [say("figure"), say("value")], list(map(ReportRow, rows)))


def rate_shares(result: Validation, say: Language) -> ReportTable:
    columns = _extreme_rates(result, say)
    rows = [
        ReportRow([Form.YEAR(year), *map(Form.PERCENT, shares)])
        for year, shares in enumerate(zip(*columns.values(), strict=True), 1)
    ]
    return ReportTable("rate_shares", [say("year"), *columns], rows)


def _extreme_rates(result: Validation, say: Language) -> dict[str, list[float]]:
    return {
        say("negative_rates"): result.negative_rates,
        say("explosive_rates", rate=say.number(EXPLOSIVE_RATE, ".0%")): result.explosive_rates,
    }


def options(result: Validation, say: Language) -> list[ReportTable]:
    """The normal volatilities of the quoted options, then of swaptions across strikes."""
    columns = {
        "market_normal_vol": "market",
        "model_normal_vol": "model",
        "simulated_normal_vol": "simulated",
        "low": "low",
        "high": "high",
    }
    forms = {"kind": None, "strike": FINE} | dict.fromkeys(columns, FINE)
    tables = []
    for key, listed in (("simulated_quotes", result.quotes), ("simulated_smile", result.smile)):
        records = [
            {"kind": say.text(row.instrument.name), "strike": row.instrument.strike}
            | {column: getattr(row, field) for column, field in columns.items()}
            for row in listed
        ]
        tables.append(from_records(key, records, forms, say))
    return tables
