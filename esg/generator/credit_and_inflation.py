"""The study's credit and inflation models, fitted and added to an economy."""

from __future__ import annotations

from dataclasses import replace

from assumptions.support.notices import Notice
from esg.credit.credit_settings import CreditSettings
from esg.generator.economy import Economy
from esg.inflation.inflation_settings import InflationSettings


def with_credit_and_inflation(
    economy: Economy, credit: CreditSettings | None, inflation: InflationSettings | None
) -> tuple[Economy, list[Notice]]:
    """Spreads and break-evens stand over the curve, so neither fit depends on it."""
    warnings: list[Notice] = []
    if credit:
        from esg.calibration.credit_fit import fit_credit

        fit = fit_credit(credit)
        sovereign = fit.sovereign.model if fit.sovereign else None
        economy, warnings = replace(economy, credit=fit.model, sovereign=sovereign), fit.warnings
    if inflation:
        from esg.inflation.jarrow_yildirim import JarrowYildirim

        model, found = JarrowYildirim.fitted(inflation)
        economy, warnings = replace(economy, inflation=model), warnings + found
    return economy, warnings
