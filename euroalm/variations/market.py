"""Shocks to the curve and the volatilities, on the same random numbers."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

import polars as pl

from assumptions.support.errors import InputError
from assumptions.support.notices import Notice
from assumptions.tables import TableSource
from esg.curves.curve import Curve
from esg.curves.curve_settings import CurveSettings, build_curve
from esg.curves.eiopa import read_eiopa
from esg.curves.shocked import MovedCurve
from esg.generator.market_settings import build_economy
from esg.generator.rebased import Rebased
from esg.generator.simulation import Simulation
from esg.scenarios.paths import INDICES, ScenarioSource
from euroalm.study.sensitivity_settings import SensitivityShock
from euroalm.study.study import Study


def does_not_apply(shock: str, reason: Notice) -> InputError:
    return InputError(f"shock.{shock}", reason, Notice("cases.remove_shock"))


def with_parameters_moved(study: Study, shock: SensitivityShock, curve: Curve) -> Curve:
    """`curve`, which the study's `[curve]` describes, with another VA or UFR.

    We extrapolate with the old parameters and with the new, and add the difference to the study's
    curve. Taking the new extrapolation itself would count EIOPA's rounding as part of the shock.
    """
    day = study.settings.valuation_date
    if shock.volatility_adjustment is None and shock.ultimate_forward_rate is None:
        return curve
    plain = as_plain_table(study.settings.curve)
    moved = {"volatility_adjustment": plain.added_spread + (shock.volatility_adjustment or 0)}
    if shock.ultimate_forward_rate is not None:
        if plain.file is None or plain.ultimate_forward_rate is None:
            raise does_not_apply("ultimate_forward_rate", Notice("sensitivities.skipped.no_ufr"))
        moved["ultimate_forward_rate"] = plain.ultimate_forward_rate + shock.ultimate_forward_rate
    before, after = (build_curve(each, day)[0] for each in (plain, plain.model_copy(update=moved)))
    return MovedCurve(curve, before, after)


def as_plain_table(settings: CurveSettings) -> CurveSettings:
    """EIOPA's workbook as the rates and the parameters that it holds, so that they can be moved."""
    if not (settings.is_workbook and settings.file and settings.file.path):
        return settings
    with_adjustment = settings.volatility_adjustment is True
    published = read_eiopa(settings.file.path, settings.country, with_adjustment)
    keys: dict[str, Any] = {
        key: getattr(published if getattr(settings, key) is None else settings, key)
        for key in ("ultimate_forward_rate", "convergence_speed", "last_liquid_point")
    }
    point = keys["convergence_point"] = settings.convergence_point
    if point and point != published.convergence_point and not settings.convergence_speed:
        keys["convergence_speed"] = None  # it is solved for, as it is for the study's own curve
    table = TableSource.of(
        pl.DataFrame({"maturity": published.maturities, "rate": published.rates})
    )
    return CurveSettings(file=table, volatility_adjustment=settings.added_spread, **keys)


def model_with_own_curve(study: Study) -> str | None:
    """The rate model's name, where its parameters make a curve that replaces the study's."""
    source = study.source
    if isinstance(source, Simulation) and not source.economy.rates.fits_curve:
        return source.economy.rates.name
    return None


def on_curve(study: Study, curve: Curve, recalibrate: bool) -> tuple[ScenarioSource, list[Notice]]:
    """The study's scenarios, starting from another curve."""
    source = study.source
    if curve is source.curve:
        return source, []
    if not isinstance(source, Simulation):
        return Rebased(source, curve), [Notice("study.file_rebased")]
    if recalibrate:
        if name := model_with_own_curve(study):
            raise InputError.of("recalibrate", "sensitivities.cannot_refit", model=name)
        economy, warnings = build_economy(study.settings, curve, study.quote_weights)
        return replace(source, economy=economy), warnings
    economy = replace(source.economy, rates=source.economy.rates.changed(curve=curve))
    return replace(source, economy=economy), []


def with_volatilities(source: ScenarioSource, shock: SensitivityShock) -> ScenarioSource:
    for name in ("rate", *INDICES):
        key = f"{name}_volatility"
        if (change := getattr(shock, key)) is None:
            continue
        if not isinstance(source, Simulation):
            raise does_not_apply(key, Notice("sensitivities.skipped.from_file"))
        economy, model = source.economy, source.economy.indices.get(name)
        if name == "rate":
            if not economy.rates.is_random:
                raise does_not_apply(key, Notice("sensitivities.skipped.rates_not_random"))
            economy = replace(economy, rates=economy.rates.with_volatility_scaled(1 + change))
        else:
            if not (model and model.is_random):
                index = Notice(f"common.name.{name}")
                raise does_not_apply(
                    key, Notice("sensitivities.skipped.no_volatility", index=index)
                )
            scaled = model.with_volatility_scaled(1 + change, name)
            economy = replace(economy, indices={**economy.indices, name: scaled})
        source = replace(source, economy=economy)
    return source
