"""The curve, the calibration, the fans and the tests of the scenarios."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from typing import Any

import numpy as np

from alm.analysis.comparison_outlook import LEVELS
from esg.calibration.results import Calibration
from esg.validation.suite import Validation
from reports.commands.calibration import ERRORS
from reports.commands.comparison import PERCENTILES
from reports.document.cells import Form, ReportRow, ReportTable, from_records
from reports.document.figures.market import capitalised, fan_name
from reports.document.series import CurvePoints, Fan
from reports.output import numbered_rows
from reports.wording.language import Language
from reports.wording.messages import worded

FACTOR, FINE, GENERAL = Form.FACTOR, Form.FINE_PERCENT, Form.GENERAL
SHOWN_YEAR = 10


def curve(points: CurvePoints, say: Language, maturities: Collection[int] = ()) -> ReportTable:
    forms = dict(zip(points._fields, (Form.YEAR, FINE, FINE, FACTOR), strict=True))
    records = (dict(zip(forms, row, strict=True)) for row in zip(*points, strict=True))
    kept = [each for each in records if not maturities or each["maturity"] in maturities]
    return from_records("curve", kept, forms, say)


def parameters(result: Calibration, say: Language) -> ReportTable:
    def rows(name: str, value: Any, fitted: bool) -> list[ReportRow]:
        status = say("fitted" if fitted else "held")
        if isinstance(value, str | bool) or value is None:
            return []
        if np.ndim(value) == 0:
            return [ReportRow([name, status, GENERAL(value)])]
        return [
            ReportRow([f"{name} {n}", status, GENERAL(x)]) for n, x in enumerate(np.ravel(value), 1)
        ]

    def label(owner: str, key: str) -> str:
        stem = key.rstrip("_12")  # a factor's number
        if say.knows(f"parameter.{stem}"):
            key = say(f"parameter.{stem}") + key[len(stem) :].replace("_", " ")
        return say("of_model", model=owner, name=key)

    found = []
    for key, value in result.parameters.items() if result.quotes else ():
        found += rows(label(say("rates"), key), value, key in result.fitted)
    for name, fit in result.indices.items():
        for key, value in fit.parameters.items():
            found += rows(label(say.name(name), key), value, key in fit.fitted)
    return ReportTable("parameters", [say("parameter_column"), say("status"), say("value")], found)


def fit(result: Calibration, say: Language) -> ReportTable:
    rows = [ReportRow([say(key), Form.PERCENT(getattr(result, key))]) for key in ERRORS]
    rows.insert(0, ReportRow([say("quotes"), Form.COUNT(len(result.quotes))]))
    return ReportTable(
        "fit", [say("figure"), say("value")], rows if result.quotes else [], result.model
    )


def repricing(result: Calibration, say: Language) -> list[ReportTable]:
    prices = dict.fromkeys(("market_price", "model_price"), FINE) | {"relative_error": Form.PERCENT}
    terms = {"kind": None, "expiry": GENERAL, "tenor": GENERAL, "strike": FINE, "weight": GENERAL}
    volatilities = dict.fromkeys(("market_normal_vol", "model_normal_vol"), FINE)
    quotes = result.rows() if result.quotes else []
    tables = [from_records("repricing", quotes, {**terms, **prices, **volatilities}, say)]
    for name, index in result.indices.items():
        rows = index.rows()
        forms = {key: prices.get(key, FINE if "vol" in key else GENERAL) for key in rows[0]}
        tables.append(from_records("calls", rows, forms, say, say.name(name)))
    return tables


def fan(name: str, found: Fan, say: Language) -> ReportTable:
    columns = [*PERCENTILES, "mean", "forward_path"]
    values = np.column_stack([found.percentiles, found.mean, found.forward])
    forms = {"year": Form.YEAR} | dict.fromkeys(columns, FINE if found.tenor else FACTOR)
    rows = numbered_rows("year", columns, values)
    return from_records("fan", rows, forms, say, fan_name(name, found, say))


def spreads(fans: Mapping[str, Fan], say: Language) -> ReportTable:
    """Every fan in one year."""
    year, rows = min(SHOWN_YEAR, len(fans["deflator"].mean) - 1), []
    for name, found in fans.items():
        values = [*found.percentiles[year, ::2], found.mean[year]]
        form = Form.PERCENT if found.tenor else FACTOR
        rows.append(ReportRow([fan_name(name, found, say), *map(form, values)]))
    levels = [say.number(level, ".0%") for level in LEVELS[::2]]
    return ReportTable("spreads", [say("figure"), *levels, say("mean")], rows, str(year))


def tests(result: Validation, say: Language) -> ReportTable:
    rows = []
    for test in result.tests:
        name, worst = capitalised(worded(test.name, say)), test.worst
        count = f"{len(test.tested)} / {len(test.points)}"
        if worst is None:
            rows.append(ReportRow([name, say("not_tested"), count, None, None, None, None]))
            continue
        numbers = map(FACTOR, (worst.measured, worst.low, worst.high))
        verdict = say("passed" if test.passed else "failed")
        cells = [name, verdict, count, worded(worst.label, say), *numbers]
        rows.append(ReportRow(cells, "" if test.passed else "failed"))
    keys = ("test", "verdict", "points_tested", "worst_point", "measured", "low", "high")
    return ReportTable("tests", list(map(say, keys)), rows)


def test_points(result: Validation, say: Language) -> ReportTable:
    records = [
        point._asdict()
        | {"test": capitalised(worded(test.name, say)), "point": worded(point.label, say)}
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
