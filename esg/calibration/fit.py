"""A rate model fitted to the prices of caps, floors and swaptions."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from assumptions.support.arrays import Floats
from assumptions.support.errors import InputError
from esg.calibration.calibration_settings import ErrorKind
from esg.calibration.quotes import Quote
from esg.calibration.solver import error_scale, minimise, remembered
from esg.calibration.space import Space
from esg.curves.curve import Curve
from esg.pricing.options import SwapOptions
from esg.rates.model import RateModel

# For a model with a curve of its own: a gap of 1 bp in spot rates weighs as 1% in prices.
_CURVE_WEIGHT = 100.0
_YEARS_SEEN = 100


def search_space(
    model: type[RateModel], curve: Curve, held: Mapping[str, Any], feller: bool
) -> Space:
    """The model's parameters to search and to hold.

    Held values are checked here, so that a bad one is named before any search starts.
    """
    searches = model.searches(curve)
    first = {name: min(search.starts[0], search.high) for name, search in searches.items()}
    checked = model.parse({**first, **held, "curve": curve}, "rates")
    defaults = [name for names in model.feller_names for name in names if name not in searches]
    values = {name: getattr(checked, name) for name in [*held, *defaults]}
    assumed = frozenset(defaults) - set(held)
    return Space(searches, values, model.feller_names if feller else (), assumed)


def fit_rates(
    model: type[RateModel],
    curve: Curve,
    quotes: Sequence[Quote],
    held: Mapping[str, Any] | None = None,
    error: ErrorKind = "relative",
    feller: bool = False,
) -> RateModel:
    """The model that minimises the weighted squared errors. The same input is solved only once."""
    space = search_space(model, curve, held or {}, feller)
    space = space.assuming(space.unseen(quotes))
    if not space.free:
        return model.parse({**space.held, "curve": curve}, "rates")
    used = tuple(quote for quote in quotes if quote.weight > 0)
    if not used:
        mend = "Give quotes with a weight above 0, or every parameter under [rates]."
        raise InputError("calibration", f"there is no quote to fit {space.free[0]} to", mend)
    options = SwapOptions([quote.instrument for quote in used], curve)
    # Some models read the curve between the options' dates, or past them.
    months = np.arange(12 * min(curve.last_maturity, _YEARS_SEEN)) / 12
    prices = (options.opening, options.discounts, curve.discount(months))
    seen = *(each.tobytes() for each in prices), *space.searches.items()

    def solve() -> dict[str, Any]:
        market, weights = np.array([(quote.price, quote.weight) for quote in used]).T
        scale = error_scale(market, weights, error)

        def residuals(point: Floats) -> Floats:
            trial = model.model_construct(curve=curve, **space.parameters(point))
            gaps = trial.curve_gaps()
            of_curve = gaps * _CURVE_WEIGHT / np.sqrt(max(len(gaps), 1))
            return np.append((trial.prices_of(options) - market) * scale, of_curve)

        starts = list(space.starts())
        if model.special_case:
            shared = model.special_case.parameter_names()
            kept = {name: value for name, value in space.held.items() if name in shared}
            simpler = fit_rates(model.special_case, curve, used, kept, error, feller)
            starts.append(model.matching(simpler))
        return space.parameters(minimise(residuals, map(space.point, starts)))

    key = (model, used, error, space.feller, frozenset(space.held.items()), seen)
    return model.parse({**remembered(key, solve), "curve": curve}, "rates")
