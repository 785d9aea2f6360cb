"""Every model of a study that has quotes, fitted and repriced."""

from __future__ import annotations

from dataclasses import replace

from assumptions.support.errors import InputError
from esg.calibration.credit_fit import fit_credit
from esg.calibration.results import Calibration
from esg.curves.curve_settings import build_curve
from esg.generator.market_settings import MarketSettings, calibrate_market
from esg.scenarios.paths import INDICES


def calibrate_everything(settings: MarketSettings) -> Calibration:
    """Rates, then indices, then credit, on the study's own curve. Some must have quotes."""
    files = settings.calibration
    if not (files.has_rate_quotes or any(map(files.calls_on, INDICES)) or settings.credit):
        mend = 'Add swaptions = "FILE", caps = "FILE" or equity_calls = "FILE" under [calibration].'
        raise InputError("calibration", "the study has no quotes", mend)
    if files.has_rate_quotes and settings.rates is None:
        mend = 'Add a section [rates] with, say, model = "g2++".'
        raise InputError("rates.model", "there is no model to fit to the quotes", mend)
    curve, warnings = build_curve(settings.curve, settings.valuation_date)
    result = calibrate_market(settings, curve)
    if settings.credit:
        credit = fit_credit(settings.credit)
        result = replace(result, credit=credit, warnings=result.warnings + credit.warnings)
    return replace(result, warnings=warnings + result.warnings)
