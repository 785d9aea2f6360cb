"""Every model of a study that has quotes, fitted and repriced."""

from __future__ import annotations

from dataclasses import replace

from assumptions.support.errors import InputError
from esg.calibration.credit_fit import fit_credit
from esg.calibration.quotes.rate_quotes import QuoteWeights
from esg.calibration.results import Calibration
from esg.curves.curve_settings import build_curve
from esg.generator.market_settings import MarketSettings, calibrate_market, horizon_of
from esg.scenarios.paths import INDICES


def calibrate_everything(
    settings: MarketSettings, weights: QuoteWeights | None = None
) -> Calibration:
    """Rates, then indices, then credit, on the study's own curve. Some must have quotes."""
    files = settings.calibration
    if not (files.has_rate_quotes or any(map(files.calls_on, INDICES)) or settings.credit):
        raise InputError.of("calibration", "calibration.no_quotes")
    if files.has_rate_quotes and settings.rates is None:
        raise InputError.of("rates.model", "calibration.no_model")
    curve, warnings = build_curve(settings.curve, settings.valuation_date)
    result = calibrate_market(settings, curve, weights=weights)
    years = int(min(horizon_of(settings), result.rates.curve.last_maturity))
    of_paths = result.rates.warnings(years, 0.0)
    if settings.credit:
        credit = fit_credit(settings.credit)
        result = replace(result, credit=credit, warnings=result.warnings + credit.warnings)
    return replace(result, warnings=list(dict.fromkeys(warnings + result.warnings + of_paths)))
