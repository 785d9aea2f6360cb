"""What a user should know about a fit before relying on it."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np

from assumptions.support.notices import Notice
from esg.calibration.calibration_settings import CalibrationSettings
from esg.calibration.rates.by_term import scattered
from esg.calibration.results import Calibration
from esg.calibration.space import Space
from esg.rates.own_curve import curve_warnings

_POOR_RATE_FIT = 0.2
# Most of a fund's options run for at least so many years.
_LONG_EXPIRY = 5
# A miss is on one side if its mean is this share of the quotes, and of the mean absolute miss.
_LARGE_MISS, _ONE_SIDED = 0.1, 0.8


def rate_warnings(result: Calibration, space: Space, settings: CalibrationSettings) -> list[Notice]:
    rates, found = result.rates, curve_warnings(result.rates)
    unseen = space.unseen(result.quotes)
    for name in (name for name in unseen if space.searches[name].needs == "swaptions"):
        found.append(Notice("calibration.needs_swaptions", name=name, value=unseen[name]))
    for need in ("smile", "terms", "tenors"):
        if left := {n: v for n, v in unseen.items() if space.searches[n].needs == need}:
            found.append(Notice(f"calibration.needs_{need}", left=listed(left)))
    space = space.assuming(unseen)
    found += bound_warnings("rates", space, scattered(rates.parameters))
    if space.free and (reason := rates.collapse()):
        found.append(Notice("calibration.collapsed_factor", model=rates.name, reason=reason))
    for names in rates.feller_names:
        speed, level, volatility = (getattr(rates, name) for name in names)
        if 2 * speed * level < volatility**2 and set(names) & set(space.free):
            found.append(Notice("calibration.breaks_feller", name=names[2]))
    found += few_quotes_warnings("rates", space, sum(quote.weight > 0 for quote in result.quotes))
    if rates.is_random and any(quote.weight for quote in result.quotes):
        found += _one_sided_miss(result, space, settings) if space.free else []
        found += _poor_fit(result, space, settings)
    return found


def _poor_fit(result: Calibration, space: Space, settings: CalibrationSettings) -> list[Notice]:
    """By the fit's own kind of error: one to volatilities need not match cheap options' prices."""
    error, gap = result.mean_relative_error or 0, result.mean_volatility_error or 0
    if settings.error == "volatility":
        error = gap / result.normal_volatilities[0][[q.weight > 0 for q in result.quotes]].mean()
    if error <= _POOR_RATE_FIT:
        return []
    figures = {"model": result.model, "error": error, "advice": _free_or_change(space)}
    if settings.error == "volatility":
        return [Notice("calibration.poor_volatility_fit", gap=1e4 * gap, **figures)]
    return [Notice("calibration.poor_fit", **figures)]


def _free_or_change(space: Space) -> Notice:
    if keys := [name for name in space.searches if name in space.given]:
        return Notice("calibration.advice.remove", keys=keys)
    return Notice("calibration.advice.another_model")


def _one_sided_miss(
    result: Calibration, space: Space, settings: CalibrationSettings
) -> list[Notice]:
    """Misses on both sides offset each other in a fund's value. Misses on one side add up."""
    weights = np.array(
        [q.weight * (q.instrument.last_fixing_year >= _LONG_EXPIRY) for q in result.quotes]
    )
    if not weights.any():
        return []
    quoted, fitted = result.normal_volatilities
    market, model, spread = (
        np.average(each, weights=weights) for each in (quoted, fitted, np.abs(fitted - quoted))
    )
    if abs(model - market) <= max(_LARGE_MISS * market, _ONE_SIDED * spread):
        return []
    wanted = {"error": "volatility", "weights": "fund"}
    if result.rates.has_volatility_by_term:
        wanted = {"error": "volatility", "rate_volatility": "term"}
    keys = [f'calibration.{k} = "{v}"' for k, v in wanted.items() if getattr(settings, k) != v]
    advice = _free_or_change(space)
    if keys and not set(result.rates.volatility_names) <= set(space.given):
        advice = Notice("calibration.advice.set", keys=keys)
    return [
        Notice(
            "calibration.one_sided_miss",
            model=result.model,
            years=_LONG_EXPIRY,
            fitted=1e4 * model,
            quoted=1e4 * market,
            side=Notice("calibration.side.low" if model < market else "calibration.side.high"),
            error=settings.error,
            advice=advice,
        )
    ]


def listed(parameters: Mapping[str, float]) -> list[Notice]:
    """Each as "name = value"."""
    return [Notice("calibration.parameter", name=n, value=v) for n, v in parameters.items()]


def bound_warnings(section: str, space: Space, parameters: Mapping[str, float]) -> list[Notice]:
    return [
        Notice("calibration.on_bound", section=section, name=name, bound=bound)
        for name, bound in space.on_bounds(parameters).items()
    ]


def few_quotes_warnings(section: str, space: Space, count: int) -> list[Notice]:
    if not 0 < count < len(space.free):
        return []
    return [
        Notice("calibration.few_quotes", parameters=len(space.free), quotes=count, section=section)
    ]
