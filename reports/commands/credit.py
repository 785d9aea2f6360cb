"""The credit model's part of `euroalm calibrate`."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from rich.console import Console

from reports.terminal import print_parameters, print_table

if TYPE_CHECKING:
    from esg.calibration.credit_fit import CreditFit


def credit_document(fit: CreditFit) -> dict[str, Any]:
    return {
        "model": fit.model.name,
        "parameters": fit.model.parameters,
        "fitted": fit.fitted,
        "spreads": fit.rows(),
    }


def show_credit(fit: CreditFit, screen: Console) -> None:
    lines = []
    for row in fit.rows():
        market, model = 1e4 * row["market_spread"], 1e4 * row["model_spread"]
        figures = [f"{market:.1f}", f"{model:.1f}", f"{model - market:+z.1f}"]
        lines.append([row["rating"], str(row["maturity"]), *figures])
    print_table(screen, "Spreads, in bp", ["Rating", "Maturity", "Market", "Model", "Gap"], lines)
    parameters = [
        (key, key in fit.fitted, value)
        for key, value in fit.model.parameters.items()
        if key != "loadings"
    ]
    parameters += [
        (f"loading of {rating}", "loadings" in fit.fitted, value)
        for rating, value in fit.model.loadings.items()
    ]
    print_parameters(screen, f"Credit: {fit.model.name}", parameters)
