"""The models' parameters, and how closely they give back their quotes."""

from __future__ import annotations

from typing import Any

import numpy as np

from esg.calibration.results import Calibration
from esg.scenarios.names import series_name
from reports.commands.calibration import ERRORS, VOLATILITY_ERRORS
from reports.document.tables.cells import Form, ReportRow, ReportTable, from_records
from reports.wording.language import Language

FINE, GENERAL, BASIS_POINTS = Form.FINE_PERCENT, Form.GENERAL, Form.BASIS_POINTS
_SPREAD_FORMS = {"rating": None, "maturity": Form.YEAR} | dict.fromkeys(
    ("market_bp", "model_bp", "gap_bp"), BASIS_POINTS
)


def parameters(result: Calibration, say: Language) -> ReportTable:
    def rows(name: str, value: Any, fitted: bool) -> list[ReportRow]:
        status = say("fitted" if fitted else "held")
        if isinstance(value, str | bool) or value is None:
            return []
        if np.ndim(value) == 0:
            return [ReportRow([name, status, GENERAL(value)])]
        by_year = np.ravel(value)
        return [
            ReportRow([say("from_year", name=name, year=year + 1), status, GENERAL(by_year[year])])
            for year in np.flatnonzero(np.diff(by_year, prepend=np.inf))
        ]

    def label(owner: str, key: str) -> str:
        stem = key.rstrip("_12")  # without the number of its factor
        if say.knows(f"parameter.{stem}"):
            key = say(f"parameter.{stem}") + key[len(stem) :].replace("_", " ")
        return say("of_model", model=owner, name=key)

    found = []
    for key, value in result.parameters.items() if result.quotes else ():
        found += rows(label(say("rates"), key), value, key in result.fitted)
    for name, fit in result.indices.items():
        for key, value in fit.parameters.items():
            found += rows(label(say.name(name), key), value, key in fit.fitted)
    if credit := result.credit:
        for key, value in credit.model.parameters.items():
            if not isinstance(value, dict):
                found += rows(label(say("credit"), key), value, key in credit.fitted)
            elif key != "loadings":
                for rating, number in value.items():
                    found += rows(f"{label(say('credit'), key)}, {rating}", number, False)
        for rating, value in credit.model.loadings.items():
            name = say("of_model", model=say("credit"), name=say("loading_of", rating=rating))
            found += rows(name, value, "loadings" in credit.fitted)
    if credit and (sovereign := credit.sovereign):
        for key, value in sovereign.model.parameters.items():
            if key != "loadings":
                found += rows(label(say("sovereign_spread"), key), value, key in sovereign.fitted)
    return ReportTable("parameters", [say("parameter_column"), say("status"), say("value")], found)


def fit(result: Calibration, say: Language) -> ReportTable:
    rows = [ReportRow([say(key), Form.PERCENT(getattr(result, key))]) for key in ERRORS]
    for key in VOLATILITY_ERRORS:
        error = getattr(result, key)
        rows.append(ReportRow([say(key), BASIS_POINTS(error and 1e4 * error)]))
    if result.negative_rate_share is not None:
        rows.append(ReportRow([say("fitted_negative"), Form.PERCENT(result.negative_rate_share)]))
    rows.insert(0, ReportRow([say("quotes"), Form.COUNT(len(result.quotes))]))
    return ReportTable(
        "fit", [say("figure"), say("value")], rows if result.quotes else [], result.model
    )


def repricing(result: Calibration, say: Language) -> list[ReportTable]:
    prices = dict.fromkeys(("market_price", "model_price"), FINE) | {"relative_error": Form.PERCENT}
    terms = {"kind": None, "expiry": GENERAL, "tenor": GENERAL, "strike": FINE, "weight": GENERAL}
    volatilities = dict.fromkeys(("market_normal_vol", "model_normal_vol"), FINE)
    volatilities["gap_bp"] = BASIS_POINTS
    quotes = result.rows() if result.quotes else []
    quotes = [row | {"gap_bp": 1e4 * row["normal_vol_error"]} for row in quotes]
    tables = [from_records("repricing", quotes, {**terms, **prices, **volatilities}, say)]
    for name, index in result.indices.items():
        rows = index.rows()
        forms = {key: prices.get(key, FINE if "vol" in key else GENERAL) for key in rows[0]}
        tables.append(from_records("calls", rows, forms, say, say.name(name)))
    return tables


def credit_fit(result: Calibration, say: Language) -> ReportTable:
    """For each rating, the quoted spread that the model misses most."""
    spreads = _spreads(result, say)
    worst = [
        max((row for row in spreads if row["rating"] == rating), key=lambda row: abs(row["gap_bp"]))
        for rating in dict.fromkeys(row["rating"] for row in spreads)
    ]
    model = result.credit.model.name if result.credit else ""
    return from_records("credit_fit", worst, _SPREAD_FORMS, say, model)


def credit_spreads(result: Calibration, say: Language) -> ReportTable:
    return from_records("credit_spreads", _spreads(result, say), _SPREAD_FORMS, say)


def _spreads(result: Calibration, say: Language) -> list[dict[str, Any]]:
    rows = []
    for row in result.credit.rows() if result.credit else ():
        market, model = 1e4 * row["market_spread"], 1e4 * row["model_spread"]
        figures = {"market_bp": market, "model_bp": model, "gap_bp": model - market}
        rows.append(row | figures | {"rating": say.text(series_name(row["rating"]))})
    return rows
