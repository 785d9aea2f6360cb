"""What a user should know about a fit before relying on it."""

from __future__ import annotations

from collections.abc import Mapping

from assumptions.support.notices import Notice
from esg.calibration.results import Calibration
from esg.calibration.space import Space
from esg.rates.own_curve import curve_warnings

_POOR_RATE_FIT = 0.2


def rate_warnings(result: Calibration, space: Space) -> list[Notice]:
    rates, found = result.rates, curve_warnings(result.rates)
    unseen = space.unseen(result.quotes)
    for name in (name for name in unseen if space.searches[name].needs == "swaptions"):
        found.append(Notice("calibration.needs_swaptions", name=name, value=unseen[name]))
    for need, code in (("smile", "calibration.needs_smile"), ("terms", "calibration.needs_terms")):
        if left := {n: v for n, v in unseen.items() if space.searches[n].needs == need}:
            found.append(Notice(code, left=listed(left)))
    space = space.assuming(unseen)
    found += bound_warnings("rates", space, rates.parameters)
    if space.free and (reason := rates.collapse()):
        found.append(Notice("calibration.collapsed_factor", model=rates.name, reason=reason))
    for names in rates.feller_names:
        speed, level, volatility = (getattr(rates, name) for name in names)
        if 2 * speed * level < volatility**2 and set(names) & set(space.free):
            found.append(Notice("calibration.breaks_feller", name=names[2]))
    found += few_quotes_warnings("rates", space, sum(quote.weight > 0 for quote in result.quotes))
    if (error := result.mean_relative_error or 0) > _POOR_RATE_FIT and rates.is_random:
        advice = Notice("calibration.advice.another_model")
        if keys := [name for name in space.searches if name in space.given]:
            advice = Notice("calibration.advice.remove", keys=keys)
        found.append(Notice("calibration.poor_fit", model=rates.name, error=error, advice=advice))
    return found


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
