"""The sections of a study that describe the market, and the economy built from them."""

from __future__ import annotations

from dataclasses import replace
from datetime import date
from typing import Annotated, Any

import numpy as np
from pydantic import AfterValidator, BeforeValidator

from assumptions.support.errors import InputError
from assumptions.support.notices import Notice
from assumptions.support.ranges import plausible_date
from assumptions.support.sections import Section
from esg.calibration.calibration_settings import CalibrationSettings
from esg.calibration.indices.calls import fit_black_scholes, fit_smile, reprice, smile_space
from esg.calibration.quotes.call_quotes import quoted_calls
from esg.calibration.quotes.rate_quotes import Quote, QuoteWeights, read_quotes
from esg.calibration.rates.negative_rates import NegativeLimit
from esg.calibration.rates.rate_fit import calibrate_rates, within_limit
from esg.calibration.results import Calibration, IndexFit
from esg.catalogue import ModelChoice
from esg.credit.credit_settings import CreditSettings
from esg.curves.curve import Curve
from esg.curves.curve_settings import CurveSettings
from esg.generator.correlation import Correlation
from esg.generator.credit_and_inflation import with_credit_and_inflation
from esg.generator.economy import Economy
from esg.indices.black_scholes import BlackScholes
from esg.indices.index_settings import IndexSettings
from esg.inflation.inflation_settings import InflationSettings
from esg.rates.model import RateModel
from esg.rates.rate_settings import RateSettings
from esg.real_world.risk_premiums import RealWorld
from esg.scenarios.names import series_name
from esg.scenarios.paths import INDICES

_USUAL_HORIZON = 50


def _not_a_number(given: object) -> object:
    if isinstance(given, int | float):  # pydantic would read it as seconds since 1970
        raise InputError.of("", "calibration.not_a_date", given=given)
    return given


class MarketSettings(Section):
    valuation_date: Annotated[date, BeforeValidator(_not_a_number), AfterValidator(plausible_date)]
    """The closing date, such as `2025-12-31`, without quotes."""
    curve: CurveSettings
    """The risk-free curve at the valuation date."""
    rates: RateSettings | None = None
    """The model of interest rates. Without it, rates follow the curve's forwards."""
    calibration: CalibrationSettings = CalibrationSettings()
    """The quotes that fit whatever parameters the study does not give."""
    correlation: Correlation = Correlation()
    """How the models' yearly shocks move together."""
    real_world: RealWorld = RealWorld()
    """The risk premiums that P adds to Q. Returns are continuously compounded. Give at most one of
    the three keys on rates, and a premium or a drift for each index."""
    credit: CreditSettings | None = None
    """Spreads and defaults of bonds. Without it, none defaults and none earns a spread."""
    inflation: InflationSettings | None = None
    """A price index and real rates, which drive expenses and linked bonds."""
    equity: IndexSettings | None = None
    """The model of the equity index."""
    property: IndexSettings | None = None
    """The model of the property index."""

    def index_settings(self) -> dict[str, IndexSettings]:
        """Calls on an index give it a model even where it has no section."""
        named = [name for name in INDICES if getattr(self, name) or self.calibration.calls_on(name)]
        return {name: getattr(self, name) or IndexSettings() for name in named}


def horizon_of(settings: MarketSettings) -> int:
    """The study's horizon, or a usual one where the market's sections stand alone."""
    return getattr(settings, "horizon", _USUAL_HORIZON)


def market_quotes(settings: MarketSettings, curve: Curve) -> list[Quote]:
    """The study's caps, floors and swaptions, with their market prices rebuilt on `curve`."""
    return read_quotes(settings.calibration, curve)[0]


def build_economy(
    settings: MarketSettings, curve: Curve, weights: QuoteWeights | None = None
) -> tuple[Economy, list[Notice]]:
    """The study's models on `curve`, and warnings about them. Missing parameters are fitted."""
    found = calibrate_market(settings, curve, reprice_given=False, weights=weights)
    indices, warnings = {}, list(found.warnings)
    for name, index in settings.index_settings().items():
        fit = found.indices.get(name)
        indices[name] = fit.model if fit else _given(index, name, [f"calibration.{name}_calls"])
        warnings += index.warnings(name)
    economy = Economy(found.rates, indices, settings.correlation, settings.real_world)
    economy, remarks = with_credit_and_inflation(economy, settings.credit, settings.inflation)
    return economy, warnings + remarks


def calibrate_market(
    settings: MarketSettings,
    curve: Curve,
    reprice_given: bool = True,
    weights: QuoteWeights | None = None,
) -> Calibration:
    """Fit the rates, then each index that has calls.

    With `reprice_given`, quotes are read and repriced even where nothing is left to fit.
    `weights` are the fund's, which `calibration.weights = "fund"` asks for.
    """
    result = _calibrate_rates(settings, curve, reprice_given, weights)
    indices, warnings = dict[str, IndexFit](), list(result.warnings)
    for name in INDICES:
        fit, found = _calibrate_index(settings, name, result.rates, reprice_given)
        indices |= {name: fit} if fit else {}
        warnings += found
    return replace(result, indices=indices, warnings=warnings)


def _calibrate_index(
    settings: MarketSettings, name: str, rates: RateModel, reprice_given: bool
) -> tuple[IndexFit | None, list[Notice]]:
    options = settings.calibration
    if (source := options.calls_on(name)) is None:
        return None, []
    index, warnings = settings.index_settings()[name], []
    model, held = index.chosen, index.parameters
    if not (is_free := len(held) < len(model.parameter_names())):
        reason = _why_not_fitted(name, index)
        warnings.append(
            Notice("calibration.index_not_fitted", index=series_name(name), reason=reason)
        )
        if not (reprice_given and held):
            return None, warnings
    correlation = settings.correlation.between("rates", name)
    calls, remarks = quoted_calls(
        source, rates.study_curve, index.income_yield, options.average_over
    )
    if model is not BlackScholes:
        space = smile_space(name, model, held, _own_loading(settings, name, rates))
    if not is_free:
        fit, found = reprice(_given(index, name, []), calls, rates, correlation), list[Notice]()
    elif model is BlackScholes:
        fit, found = fit_black_scholes(name, calls, rates, correlation, options)
    else:
        fit, found = fit_smile(name, model, space, calls, rates, correlation, options)
    return fit, warnings + remarks + found


def _why_not_fitted(name: str, index: IndexSettings) -> Notice:
    if index.chosen is BlackScholes:
        return Notice("calibration.reason.volatility_given", section=name)
    if index.parameters:
        return Notice("calibration.reason.all_given", section=name)
    return Notice("calibration.reason.no_parameter", model=index.model)


def _own_loading(settings: MarketSettings, name: str, rates: RateModel) -> float:
    """The share of an index's driver that rates and the index before it leave to it."""
    sections = settings.index_settings()
    earlier = [each for each in INDICES[: INDICES.index(name)] if each in sections]
    driven = [each for each in earlier if sections[each].chosen.parameter_names()]
    drivers = [*["rates"] * rates.is_random, *driven, name]
    return float(settings.correlation.loadings(drivers)[-1, -1])


def _calibrate_rates(
    settings: MarketSettings, curve: Curve, reprice_given: bool, weights: QuoteWeights | None
) -> Calibration:
    options, chosen = settings.calibration, settings.rates or RateSettings(model="deterministic")
    most = options.max_negative_share
    limit = NegativeLimit(most, horizon_of(settings)) if most else None
    if options.has_rate_quotes:
        return calibrate_rates(chosen, options, curve, reprice_given, weights, limit)
    rates = _given(chosen, "rates", ["calibration.swaptions", "caps"], curve=curve)
    return within_limit(
        Calibration(rates, (), (), np.zeros(0), {}, chosen.warnings("rates")), limit
    )


def _given(section: ModelChoice, name: str, quotes_keys: list[str], **others: Any) -> Any:
    """The model with the section's parameters, all of which must be there."""
    try:
        return section.chosen.parse({**section.parameters, **others}, name)
    except InputError as error:
        mend = Notice("calibration.give_or_fit", keys=quotes_keys)
        left_out = set(section.chosen.parameter_names()) - set(section.parameters)
        missing = {f"{name}.{key}" for key in left_out}
        problems = [
            each._replace(mend=mend) if each.place in missing and quotes_keys else each
            for each in error.problems
        ]
    raise InputError(*problems[0], others=problems[1:])
