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
    for test in result.tests + ([] if result.market_decides else result.market_tests):
        name, worst = capitalised(test.name, say), test.worst
        count = f"{len(test.tested)} / {len(test.points)}"
        if worst is None:
            rows.append(ReportRow([name, say("not_tested"), count, None, None, None, None]))
            continue
        form = Form.GENERAL if worst.high - worst.low < 0.002 else FACTOR
        numbers = map(form, (worst.measured, worst.low, worst.high))
        verdict = say("passed" if test.passed else "failed" if test in result.tests else "warns")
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


def uncovered(result: Validation, say: Language) -> ReportTable:
    rows = [ReportRow([capitalised(subject, say)]) for subject in result.not_tested]
    return ReportTable("uncovered", [say("not_tested")], rows)


def market(result: Validation, say: Language) -> ReportTable:
    """Each kind of quoted option: its mean and worst error, and the tolerances."""
    rows = []
    for test in result.market_tests:
        mean, *long = test.points
        worst = max((point.measured for point in long), key=abs, default=None)
        figures = mean.measured, result.tolerances.mean, mean.high, worst, result.tolerances.worst
        rows.append(ReportRow([capitalised(test.name, say), *map(Form.RATIO, figures)]))
    keys = ["test", "mean_vol_error", "mean_tolerance", "mean_limit"]
    keys += ["worst_vol_error", "worst_tolerance"]
    return ReportTable("against_market", list(map(say, keys)), rows)


def volatilities(result: Validation, say: Language, quoted: bool) -> ReportTable:
    """The market's options, or those that are reported where it has none."""
    rows = [
        ReportRow(
            [
                capitalised(each.name, say),
                *([FINE(each.market)] if quoted else []),
                *map(FINE, (each.simulated, each.low, each.high)),
                *([Form.RATIO(each.error) if each.tested else say("not_tested")] if quoted else []),
            ]
        )
        for each in result.volatilities
        if each.is_quoted == quoted and (quoted or each.simulated > 0)
    ]
    keys = ["simulated_vol", "low", "high"]
    keys = ["priced_option", *(["quoted_vol", *keys, "vol_error"] if quoted else keys)]
    return ReportTable("market_vols" if quoted else "implied_vols", list(map(say, keys)), rows)


def leaks(result: Validation, say: Language) -> ReportTable:
    rows = [
        ReportRow(
            [
                capitalised(row.name, say),
                Form.CHANGE(row.leak),
                Form.AMOUNT(row.standard_error),
                Form.CHANGE(row.best_estimate),
            ],
            "total" if row is result.leaks[-1] else "",
        )
        for row in result.leaks
    ]
    keys = ("leaking_assets", "leak_in_euros", "standard_error", "leak_in_best_estimate")
    return ReportTable("leaks", list(map(say, keys)), rows)


def adjustments(result: Validation, say: Language) -> ReportTable:
    rows = [
        ReportRow([capitalised(row.name, say), FINE(row.change), Form.YEAR(row.year)])
        for row in result.adjustments
    ]
    keys = ("adjusted_series", "largest_adjustment", "year")
    return ReportTable("martingale_adjustment", list(map(say, keys)), rows)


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
