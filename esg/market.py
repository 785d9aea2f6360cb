"""The sections of a study that describe the market, and the economy built from them."""

from __future__ import annotations

from datetime import date
from typing import Annotated

from pydantic import BeforeValidator

from assumptions.errors import InputError
from assumptions.sections import Section
from esg.calibration.quotes import Quote, read_quotes
from esg.calibration.settings import CalibrationSettings
from esg.correlation import Correlation
from esg.curves.curve import Curve
from esg.curves.settings import CurveSettings
from esg.economy import Economy
from esg.indices.settings import IndexSettings
from esg.rates.settings import RateSettings
from esg.real_world import RealWorld
from esg.scenarios import INDICES


def _not_a_number(given: object) -> object:
    if isinstance(given, int | float):  # pydantic would read it as seconds since 1970
        raise InputError("", f"{given!r} is not a date", "Write a date such as 2025-12-31.")
    return given


class MarketSettings(Section):
    valuation_date: Annotated[date, BeforeValidator(_not_a_number)]
    curve: CurveSettings
    rates: RateSettings | None = None
    calibration: CalibrationSettings = CalibrationSettings()
    correlation: Correlation = Correlation()
    real_world: RealWorld = RealWorld()
    equity: IndexSettings | None = None
    property: IndexSettings | None = None

    def index_settings(self) -> dict[str, IndexSettings]:
        return {name: getattr(self, name) for name in INDICES if getattr(self, name)}


def market_quotes(settings: MarketSettings, curve: Curve) -> list[Quote]:
    """The study's caps, floors and swaptions, with their market prices rebuilt on `curve`."""
    return read_quotes(settings.calibration, curve)[0]


def build_economy(settings: MarketSettings, curve: Curve) -> tuple[Economy, list[str]]:
    """The study's models on `curve`, and warnings about them."""
    chosen = settings.rates or RateSettings(model="deterministic")
    rates = chosen.chosen.parse({**chosen.parameters, "curve": curve}, "rates")
    warnings, indices = chosen.warnings("rates"), {}
    for name, index in settings.index_settings().items():
        indices[name] = index.chosen.parse(index.parameters, name)
        warnings += index.warnings(name)
    return Economy(rates, indices, settings.correlation, settings.real_world), warnings
