"""Each model at a later year end: today's parameters, held, and the state that it has reached."""

from __future__ import annotations

import math
from typing import Any

import numpy as np

from assumptions.solvency.parameters import rules_in_force, standard_formula
from assumptions.support.arrays import Floats
from assumptions.support.notices import Notice
from esg.curves.regulatory import regulatory_curves
from esg.pricing.volatility import shift_above
from esg.rates.model import RateModel
from esg.rates.square_root.shifted_cir import ShiftedCir
from esg.scenarios.paths import forward_prices
from euroalm.outlook.restart.rolling import a_year_later
from euroalm.study.study import Study

# These make a curve of their own. At a node they take a shift, so that they open on its curve.
_WITH_A_SHIFT = {"vasicek": "hull-white", "cir": "cir++"}
# The largest `initial_value` that a square-root factor takes.
_LARGEST_FACTOR = 0.5
# What a lowered floor leaves under the lowest forward rate.
_ROOM_BELOW = 0.01


def model_keys(
    study: Study, year: int, factors: list[float]
) -> tuple[dict[str, Any], list[Notice]]:
    """`[rates]` and the indices with every parameter given, and no quotes left to fit.

    A Gaussian or a Black-Karasinski factor needs no state: fitting the model to the node's curve
    takes it up. Nor does a market model, whose state is that curve. `factors` are the values of
    the square-root factors, if the model has some. A random variance stands at its mean.
    """
    economy, keys = study.economy, dict[str, Any]()
    if "calibration" in study.document:
        keys["calibration"] = None
    warnings = []
    if study.settings.rates:
        keys["rates"] = rates = _rates(study, year)
        starts = [key for key in rates if key.startswith("initial_value")]
        for key, value in zip(starts, factors, strict=True):
            rates[key] = min(value, _LARGEST_FACTOR)
            if value > _LARGEST_FACTOR:
                warnings.append(Notice("plan.factor_limited", key=key, limit=_LARGEST_FACTOR))
    for name, section in study.settings.index_settings().items():
        held = {"model": section.model, "income_yield": section.income_yield}
        keys[name] = held | _later(dict(economy.indices[name]), year, "mean_reversion")
    return keys, warnings


def floor_keys(study: Study, market: Study) -> tuple[dict[str, Any], list[Notice]]:
    """A larger `shift`, where the model's floor is above a forward rate that the SCR needs.

    `market` is the study of a year before, with the node's keys. Volatilities are scaled so that a
    rate at today's ten-year level moves as much as before.
    """
    keys, settings = market.settings.rates, market.settings
    if settings.scenarios.is_given() or keys is None or "shift" not in keys.parameters:
        return {}, []
    day = a_year_later(market.settings.valuation_date)
    given = (settings.curve, settings.solvency.curve_2027, day)
    curves = regulatory_curves(standard_formula(rules_in_force(day)), market.curve, *given)
    reach = min(market.curve.last_maturity, settings.horizon + study.fund.longest_tenor)
    prices = [each.discount(np.arange(2 * reach + 1) / 2) for each in (curves.basic, curves.down)]
    lowest, shift = -2 * float(np.diff(np.log(prices)).max()), keys.parameters["shift"]
    if lowest + shift > 0:
        return {}, []
    wider, level = shift_above(lowest - _ROOM_BELOW), float(study.curve.zero_rate(min(10, reach)))
    factor = (level + shift) / (level + wider)
    found = {f"rates.{key}": factor * keys.parameters[key] for key in keys.chosen.volatility_names}
    return {"rates.shift": wider, **found}, [Notice("plan.floor_lowered", old=shift, new=wider)]


def mean_factors(rates: RateModel, year: int, risk_price: float) -> list[float]:
    """The mean of each square-root factor at a year end, at this price of risk."""
    if not isinstance(rates, ShiftedCir):
        return []
    laws = [(law.with_risk_price(risk_price), np.array(start)) for law, start in rates.factors]
    return [float(law.mean(start, year)) for law, start in laws]


def factors_on_path(rates: RateModel, year: int, prices: Floats) -> list[float]:
    """The square-root factors that gave `prices`, a path's bonds by tenor at a year end.

    Log prices are linear in the factors, so least squares finds them exactly.
    """
    if not isinstance(rates, ShiftedCir):
        return []
    tenors = np.arange(float(len(prices)))
    gaps = np.log(prices / forward_prices(rates.curve, year, len(prices) - 1)[year])
    loadings, found = {}, mean_factors(rates, year, 0.0)
    for number, (law, start) in enumerate(rates.factors):
        if law.volatility:
            level, loadings[number] = law.bond_terms(tenors)
            far_level, far_loading = law.bond_terms(year + tenors)
            opening = far_level - far_loading * start
            gaps -= opening[0] - opening + level
    if loadings:
        solved = np.linalg.lstsq(np.transpose([*loadings.values()]), -gaps)[0]
        for number, value in zip(loadings, solved.tolist(), strict=True):
            found[number] = max(value, 0.0)  # rounding can take a factor at 0 below it
    return found


def _rates(study: Study, year: int) -> dict[str, Any]:
    section, model = study.settings.rates, study.economy.rates
    assert section is not None
    name = _WITH_A_SHIFT.get(model.name, model.name)
    held = {key: getattr(model, key) for key in section.model_class(name).parameter_names()}
    return {"model": name, **_later(held, year, "variance_reversion")}


def _later(parameters: dict[str, Any], year: int, speed_key: str) -> dict[str, Any]:
    """Lists by year lose the years gone by, and a variance moves towards its long-run level."""
    later: dict[str, Any] = {
        key: list(value[min(year, len(value) - 1) :]) if isinstance(value, tuple) else value
        for key, value in parameters.items()
    }
    if "initial_variance" in later:
        level, left = later["long_run_variance"], math.exp(-later[speed_key] * year)
        later["initial_variance"] = level + (later["initial_variance"] - level) * left
    return later
