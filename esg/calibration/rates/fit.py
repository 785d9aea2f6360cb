"""A rate model fitted to the prices of caps, floors and swaptions."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import Any

import numpy as np

from assumptions.support.arrays import Floats
from assumptions.support.errors import InputError
from esg.calibration.calibration_settings import ErrorKind
from esg.calibration.kept_fits import fitted
from esg.calibration.quotes.rate_quotes import Quote
from esg.calibration.rates.by_term import gathered, scattered, split_by_term
from esg.calibration.rates.negative_rates import NegativeLimit
from esg.calibration.solver import error_scale, minimise
from esg.calibration.space import Space
from esg.curves.curve import Curve
from esg.pricing.options import SwapOptions
from esg.pricing.volatility import normal_volatilities
from esg.rates.model import RateModel

# For a model with a curve of its own: a gap of 1 bp in spot rates weighs as 1% in prices.
_CURVE_WEIGHT = 100.0
_YEARS_SEEN = 100
# Each aims a little inside the limit, as a weighted error always stops short of its aim.
_ROUNDS_TO_THE_LIMIT = ((2.0, 0.995), (10.0, 0.995), (30.0, 0.98), (100.0, 0.9))

Errors = Callable[[RateModel], Floats]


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
    by_term: bool = False,
    limit: NegativeLimit | None = None,
) -> RateModel:
    """The model that minimises the weighted squared errors. The same input is solved only once.

    With `by_term`, its volatility changes at each quoted expiry. Give a `limit` only if the fit
    without it passes it: the model is then the closest that lies on it, if one is found.
    """
    space = search_space(model, curve, held or {}, feller)
    space = split_by_term(space, quotes) if by_term else space
    space = space.assuming(space.unseen(quotes))
    if not space.free:
        return model.parse({**space.held, "curve": curve}, "rates")
    used = tuple(quote for quote in quotes if quote.weight > 0)
    if not used:
        raise InputError.of("calibration", "calibration.no_weight", name=space.free[0])
    options = SwapOptions([quote.instrument for quote in used], curve)
    # Some models read the curve between the options' dates, or past them.
    months = np.arange(12 * min(curve.last_maturity, _YEARS_SEEN)) / 12
    prices = (options.opening, options.discounts, curve.discount(months))
    seen = *(each.tobytes() for each in prices), *space.searches.items()

    def at(point: Floats) -> RateModel:
        return model.model_construct(curve=curve, **gathered(space.parameters(point)))

    def solve() -> Floats:
        errors = _errors(options, used, error)
        if limit:
            free = fit_rates(model, curve, used, held, error, feller, by_term)
            start = space.point(scattered(free.parameters))
            return _on_the_limit(limit, at, errors, start)
        starts = list(space.starts())
        if model.special_case:
            shared = model.special_case.parameter_names()
            same = {name: value for name, value in space.held.items() if name in shared}
            simpler = fit_rates(model.special_case, curve, used, same, error, feller)
            starts.append(model.matching(simpler))
        return minimise(lambda x: errors(at(x)), map(space.point, starts))

    key = (model, used, error, space.feller, tuple(sorted(space.held.items())), seen, limit)
    point = fitted(key, solve, model)
    return model.parse({**gathered(space.parameters(point)), "curve": curve}, "rates")


def _errors(options: SwapOptions, quotes: Sequence[Quote], error: ErrorKind) -> Errors:
    def compared(prices: Floats) -> Floats:
        return normal_volatilities(options, prices) if error == "volatility" else prices

    prices, weights = np.array([(quote.price, quote.weight) for quote in quotes]).T
    market = compared(prices)
    scale = error_scale(market, weights, error)

    def of(trial: RateModel) -> Floats:
        gaps = trial.curve_gaps()
        of_curve = gaps * _CURVE_WEIGHT / np.sqrt(max(len(gaps), 1))
        return np.append((compared(trial.prices_of(options)) - market) * scale, of_curve)

    return of


def _on_the_limit(
    limit: NegativeLimit, at: Callable[[Floats], RateModel], errors: Errors, point: Floats
) -> Floats:
    """The distance to the limit is one more error, whose weight grows from round to round."""

    def residuals(weight: float, aim: float, point: Floats) -> Floats:
        trial = at(point)
        return np.append(errors(trial), weight * np.log((limit.smooth_share(trial) + 1e-9) / aim))

    for weight, share_of_limit in _ROUNDS_TO_THE_LIMIT:
        point = minimise(partial(residuals, weight, share_of_limit * limit.most), [point])
        if limit.share(at(point)) <= limit.most:
            break
    return point
