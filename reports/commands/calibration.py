"""The output of `euroalm calibrate`."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

from rich.console import Console

from esg.calibration.credit_fit import CreditFit
from esg.calibration.results import Calibration, IndexFit
from reports.output import Output, Rows
from reports.terminal import percent, print_parameters, print_table, printable

ERRORS = {
    "mean_relative_error": "Mean relative error",
    "max_relative_error": "Largest relative error",
    "relative_squared_error": "Squared errors over squared prices",
}
VOLATILITY_ERRORS = {
    "mean_volatility_error": "Mean error in normal volatility",
    "max_volatility_error": "Largest error in normal volatility",
}


def calibration_output(result: Calibration, title: str) -> Output:
    rows = result.rows()
    document = {
        "model": result.model,
        "parameters": result.parameters,
        "fitted": result.fitted,
        **{key: getattr(result, key) for key in (*ERRORS, *VOLATILITY_ERRORS)},
        "negative_rate_share": result.negative_rate_share,
        "instruments": rows,
        "indices": {
            name: {
                "model": fit.model.name,
                "parameters": fit.parameters,
                "fitted": fit.fitted,
                "calls": fit.rows(),
            }
            for name, fit in result.indices.items()
        },
        "credit": result.credit and _credit_document(result.credit),
        "warnings": result.warnings,
    }
    tables: dict[str, Callable[[], Rows]] = {"instruments": lambda: rows} if rows else {}
    tables |= {f"{name}_calls": fit.rows for name, fit in result.indices.items()}
    tables |= {"spreads": result.credit.rows} if result.credit else {}
    show = partial(_show, result, rows, title)
    return Output("calibrate", document, tables, show, result.warnings)


def _show(result: Calibration, rows: list[dict[str, Any]], title: str, screen: Console) -> None:
    screen.print(printable(title, "bold"), soft_wrap=True, end="\n\n")
    if rows:
        weighted = any(row["weight"] != 1 for row in rows)
        headers = ["Option", "Strike", "Market", "Model", "Error"]
        headers += ["Market vol", "Model vol", "Gap", *["Weight"] * weighted]
        lines = [
            [
                str(quote.instrument).replace(
                    "swaption", "receiver" if row["receiver"] else "payer"
                ),
                percent(row["strike"]),
                *_prices(row),
                _basis_points(row["market_normal_vol"]),
                _basis_points(row["model_normal_vol"]),
                _basis_points(row["normal_vol_error"], "+z"),
                *[f"{row['weight']:.3g}"] * weighted,
            ]
            for quote, row in zip(result.quotes, rows, strict=True)
        ]
        print_table(screen, "Repricing (prices and normal volatilities in bp)", headers, lines)
    for name, fit in result.indices.items():
        _show_index(name, fit, screen)
    if rows and result.parameters:
        parameters = [
            (label, key in result.fitted, number)
            for key, value in result.parameters.items()
            for label, number in _by_year(key, value)
        ]
        print_parameters(screen, f"Rates: {result.model}", parameters)
    if result.mean_relative_error is not None:
        lines = [
            [f"{label}, bp", _basis_points(getattr(result, key))]
            for key, label in VOLATILITY_ERRORS.items()
        ]
        lines += [[label, percent(getattr(result, key))] for key, label in ERRORS.items()]
        if result.negative_rate_share is not None:
            lines.append(["One-year rates below 0", percent(result.negative_rate_share)])
        print_table(screen, "", ["Fit to quotes", ""], lines)
    if result.credit:
        _show_credit(result.credit, screen)


def _show_index(name: str, fit: IndexFit, screen: Console) -> None:
    rows = fit.rows()
    lines = [
        [
            f"{row['expiry']:g}",
            f"{row['forward_strike']:.1%}",
            *_prices(row),
            percent(row["implied_vol"]),
            percent(row["model_implied_vol"]),
        ]
        for row in rows
    ]
    headers = ["Expiry", "Strike", "Market", "Model", "Error", "Market vol", "Model vol"]
    title = f"Calls on {name} (strikes in % and prices in bp of the forward)"
    print_table(screen, title, headers, lines, 0)
    parameters = [
        (label, key in fit.fitted, number)
        for key, value in fit.parameters.items()
        for label, number in _by_year(key, value)
    ]
    print_parameters(screen, f"{name.title()}: {fit.model.name}", parameters)


def _by_year(key: str, value: float | tuple[float, ...]) -> list[tuple[str, float]]:
    """One line for a number, and one for each change in a list by year."""
    if not isinstance(value, tuple):
        return [(key, value)]
    changes = [year for year in range(len(value)) if not year or value[year] != value[year - 1]]
    return [(f"{key}, from year {year + 1}", value[year]) for year in changes]


def _prices(row: dict[str, Any]) -> list[str]:
    prices = (_basis_points(row[key]) for key in ("market_price", "model_price"))
    return [*prices, f"{row['relative_error']:+z.1%}"]


def _basis_points(value: float, sign: str = "") -> str:
    return "-" if math.isnan(value) else f"{value * 1e4:{sign},.1f}"


def _credit_document(fit: CreditFit) -> dict[str, Any]:
    return {
        "model": fit.model.name,
        "parameters": fit.model.parameters,
        "fitted": fit.fitted,
        "spreads": fit.rows(),
        **({"sovereign": _credit_document(fit.sovereign)} if fit.sovereign else {}),
    }


def _show_credit(fit: CreditFit, screen: Console) -> None:
    lines = []
    for row in fit.rows():
        market, model = 1e4 * row["market_spread"], 1e4 * row["model_spread"]
        figures = [f"{market:.1f}", f"{model:.1f}", f"{model - market:+z.1f}"]
        lines.append([row["rating"], str(row["maturity"]), *figures])
    print_table(screen, "Spreads, in bp", ["Rating", "Maturity", "Market", "Model", "Gap"], lines)
    for title, each in (("Credit", fit), ("Sovereign", fit.sovereign)):
        if each:
            print_parameters(screen, f"{title}: {each.model.name}", _credit_parameters(each))


def _credit_parameters(fit: CreditFit) -> Iterator[tuple[str, bool, float]]:
    for key, value in fit.model.parameters.items():
        name = "loading" if key == "loadings" else key
        for rating, number in (value if isinstance(value, dict) else {"": value}).items():
            yield f"{name} of {rating}" if rating else name, key in fit.fitted, number
