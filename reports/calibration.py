"""The output of `euroalm calibrate`."""

from __future__ import annotations

import math
from collections.abc import Callable
from functools import partial
from typing import Any

from rich.console import Console

from esg.calibration.results import Calibration, IndexFit
from reports.output import Output, Rows
from reports.terminal import percent, print_table, printable

ERRORS = {
    "mean_relative_error": "Mean relative error",
    "max_relative_error": "Largest relative error",
    "relative_squared_error": "Squared errors over squared prices",
}


def calibration_output(result: Calibration, title: str) -> Output:
    rows = result.rows()
    document = {
        "model": result.model,
        "parameters": result.parameters,
        "fitted": result.fitted,
        **{key: getattr(result, key) for key in ERRORS},
        "instruments": rows,
        "indices": {
            name: {"model": fit.model.name, "parameters": dict(fit.model), "calls": fit.rows()}
            for name, fit in result.indices.items()
        },
        "warnings": result.warnings,
    }
    tables: dict[str, Callable[[], Rows]] = {"instruments": lambda: rows} if rows else {}
    tables |= {f"{name}_calls": fit.rows for name, fit in result.indices.items()}
    show = partial(_show, result, rows, title)
    return Output("calibrate", document, tables, show, result.warnings)


def _show(result: Calibration, rows: list[dict[str, Any]], title: str, screen: Console) -> None:
    screen.print(printable(title, "bold"), soft_wrap=True, end="\n\n")
    if rows:
        weighted = any(row["weight"] != 1 for row in rows)
        headers = ["Option", "Strike", "Market", "Model", "Error"]
        headers += ["Market vol", "Model vol", *["Weight"] * weighted]
        lines = [
            [
                str(quote.instrument).replace(
                    "swaption", "receiver" if row["receiver"] else "payer"
                ),
                percent(row["strike"]),
                *_prices(row),
                _basis_points(row["market_normal_vol"]),
                _basis_points(row["model_normal_vol"]),
                *[f"{row['weight']:g}"] * weighted,
            ]
            for quote, row in zip(result.quotes, rows, strict=True)
        ]
        print_table(screen, "Repricing (prices and normal volatilities in bp)", headers, lines)
    for name, fit in result.indices.items():
        _show_index(name, fit, screen)
    if rows and result.parameters:
        lines = [
            [name, "fitted" if name in result.fitted else "held", f"{value:.6g}"]
            for name, value in result.parameters.items()
        ]
        print_table(screen, f"Rates: {result.model}", ["Parameter", "", "Value"], lines, 2)
    if result.mean_relative_error is not None:
        lines = [[label, percent(getattr(result, key))] for key, label in ERRORS.items()]
        print_table(screen, "", ["Fit to prices", ""], lines)


def _show_index(name: str, fit: IndexFit, screen: Console) -> None:
    yearly = fit.model.yearly_volatility(round(fit.expiries[-1]))
    lines = [
        [
            f"{row['expiry']:g}",
            percent(row["implied_vol"]),
            *_prices(row),
            percent(yearly[round(row["expiry"]) - 1]),
        ]
        for row in fit.rows()
    ]
    headers = ["Expiry", "Implied vol", "Market", "Model", "Error"]
    headers.append("Fitted volatility" if fit.fitted else "Given volatility")
    print_table(screen, f"Calls on {name} (prices in bp of the index)", headers, lines, 0)


def _prices(row: dict[str, Any]) -> list[str]:
    prices = (_basis_points(row[key]) for key in ("market_price", "model_price"))
    return [*prices, f"{row['relative_error']:+z.1%}"]


def _basis_points(value: float) -> str:
    return "-" if math.isnan(value) else f"{value * 1e4:,.1f}"
