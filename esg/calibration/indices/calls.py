"""An index fitted to calls, with stochastic rates."""

from __future__ import annotations

import math
from collections.abc import Hashable

import numpy as np

from assumptions.support.arrays import Floats
from assumptions.support.notices import Notice
from esg.calibration.calibration_settings import CalibrationSettings
from esg.calibration.indices.call_prices import CallPricer
from esg.calibration.kept_fits import fitted
from esg.calibration.quotes.call_quotes import Calls
from esg.calibration.rates.diagnosis import bound_warnings, few_quotes_warnings, listed
from esg.calibration.results import IndexFit
from esg.calibration.solver import error_scale, minimise
from esg.calibration.space import Space
from esg.indices.black_scholes import BlackScholes
from esg.indices.model import IndexModel, variance_share
from esg.rates.model import RateModel
from esg.scenarios.names import series_name

_MOST_ROUNDS = 6
_SETTLED = 1e-5  # of implied volatility
_POOR_TERM_FIT = 0.01
_POOR_SMILE_FIT = 0.02


def reprice(model: IndexModel, calls: Calls, rates: RateModel, correlation: float) -> IndexFit:
    """The model's price of each call with these rates, with nothing fitted."""
    pricer = CallPricer(rates, correlation, calls)
    if type(model) is BlackScholes:
        prices = pricer.lognormal(model.yearly_volatility(round(calls.expiries[-1])))
    else:
        prices = model.call_prices(calls.expiries, calls.strikes) + pricer.rate_effect(model)
    return IndexFit(model, (), calls, prices, np.zeros(len(prices), dtype=bool))


def fit_black_scholes(
    index: str, calls: Calls, rates: RateModel, correlation: float, settings: CalibrationSettings
) -> tuple[IndexFit, list[Notice]]:
    """Fit Black-Scholes, which has no smile, to the call nearest the money at each expiry.

    With `index_volatility = "term"` it takes one volatility from each expiry to the next.
    """
    used = calls.nearest_the_money
    money = calls.only(used)
    by_term = settings.index_volatility == "term" and len(money.expiries) > 1
    pieces = np.searchsorted(money.expiries, np.arange(calls.expiries[-1]) + 0.5) * by_term
    market = money.prices
    scale = _scale(money, market, settings)

    def solve() -> Floats:
        """Each year's volatility, then each call's price."""
        prices = CallPricer(rates, correlation, money).lognormal
        start = money.implied if by_term else money.implied.mean(keepdims=True)
        found = minimise(lambda point: (prices(point[pieces]) - market) * scale, [start])[pieces]
        every = prices if used.all() else CallPricer(rates, correlation, calls).lognormal
        return np.append(found, every(found))

    key = (*_key(calls, rates, correlation), by_term, settings.error)
    volatilities, prices = np.split(fitted(key, solve, type(rates)), [len(pieces)])
    model = BlackScholes(volatility=volatilities.tolist() if by_term else volatilities[0])
    fit = IndexFit(model, ("volatility",), calls, prices, used)
    errors, warnings = fit.model_prices[used] / market - 1, []
    if abs(errors[worst := np.abs(errors).argmax()]) >= _POOR_TERM_FIT:
        is_alone = by_term or len(errors) == 1
        cause = Notice(
            "calibration.cause.no_volatility" if is_alone else "calibration.cause.one_volatility"
        )
        call = {"index": series_name(index), "expiry": money.expiries[worst]}
        warnings.append(Notice("calibration.call_missed", **call, error=errors[worst], cause=cause))
    if not used.all():
        warnings.append(Notice("calibration.model_without_smile", index=series_name(index)))
    return fit, warnings


def smile_space(
    index: str, model: type[IndexModel], held: dict[str, object], own_loading: float
) -> Space:
    """The parameters to search for a model with a smile, and their bounds.

    `own_loading` is the part of the index's driver that rates and earlier indices do not explain.
    It bounds the correlation with the variance. Held values are checked here, so that a bad one is
    named before any search starts.
    """
    searches = dict(model.searches)
    if leverage := searches.get("variance_correlation"):
        most = math.floor(100 * leverage.high * own_loading + 1e-9) / 100
        starts = tuple(max(start, -most) for start in leverage.starts)
        searches["variance_correlation"] = leverage._replace(low=-most, high=most, starts=starts)
    first = {name: search.starts[0] for name, search in searches.items()}
    checked = model.parse({**first, **held}, index)
    variance_share(index, checked, own_loading)
    return Space(searches, {name: getattr(checked, name) for name in held})


def fit_smile(
    index: str,
    model: type[IndexModel],
    space: Space,
    calls: Calls,
    rates: RateModel,
    correlation: float,
    settings: CalibrationSettings,
) -> tuple[IndexFit, list[Notice]]:
    """Fit a model with a smile to every call.

    A price is the formula for deterministic rates, plus a small simulated term for stochastic
    rates. That term is held during a search, then updated, until it settles.
    """
    blind = model.smile_names if calls.nearest_the_money.all() else ()
    unseen = {name: space.searches[name].starts[0] for name in space.free if name in blind}
    space, market = space.assuming(unseen), calls.prices
    # Over vega, an error in price is one in volatility, which is the same for a call and its put.
    size = calls.vegas * calls.implied if settings.error == "relative" else market
    scale = _scale(calls, size, settings)

    def formula(point: Floats) -> Floats:
        trial = model.model_construct(**space.parameters(point))
        return trial.call_prices(calls.expiries, calls.strikes)

    def closest(target: Floats, starts: list[Floats]) -> Floats:
        return minimise(lambda point: (formula(point) - target) * scale, starts)

    def solve() -> Floats:
        """The point found, then each call's price."""
        pricer = CallPricer(rates, correlation, calls)
        starts = [space.point(each) for each in space.starts()] if space.free else [np.zeros(0)]
        effect = pricer.rate_effect(model.parse(space.parameters(starts[0]), index))
        for _ in range(_MOST_ROUNDS):
            starts = [closest(market - effect, starts)] if space.free else starts
            found = model.parse(space.parameters(starts[0]), index)
            before, effect = effect, pricer.rate_effect(found)
            if np.all(np.abs(effect - before) <= _SETTLED * calls.vegas):
                break
        return np.append(starts[0], formula(starts[0]) + effect)

    searched = (model, *space.searches.items(), *space.held.items(), settings.error)
    key = (*_key(calls, rates, correlation), *searched)
    point, prices = np.split(fitted(key, solve, model, type(rates)), [len(space.free)])
    best, every = model.parse(space.parameters(point), index), np.ones(len(market), dtype=bool)
    fit = IndexFit(best, tuple(space.free), calls, prices, every)
    return fit, _smile_warnings(index, fit, space, unseen)


def _scale(calls: Calls, size: Floats, settings: CalibrationSettings) -> Floats:
    """The factor on each gap in price. Over vega, that gap is one in volatility, to first order."""
    if settings.error == "volatility":
        return error_scale(calls.implied, calls.weights, settings.error) / calls.vegas
    return error_scale(size, calls.weights, settings.error)


def _smile_warnings(
    index: str, fit: IndexFit, space: Space, unseen: dict[str, float]
) -> list[Notice]:
    found, calls = [], fit.calls
    if unseen:
        named = {"index": series_name(index), "section": index}
        found.append(Notice("calibration.calls_without_smile", **named, left=listed(unseen)))
    found += bound_warnings(index, space, fit.parameters)
    found += few_quotes_warnings(index, space, len(calls.expiries))
    volatilities = fit.model_volatilities
    gaps = np.abs(volatilities - calls.implied)
    if gaps[worst := gaps.argmax()] > _POOR_SMILE_FIT:
        found.append(
            Notice(
                "calibration.poor_smile",
                model=fit.model.name,
                index=series_name(index),
                expiry=calls.expiries[worst],
                strike=calls.strikes[worst],
                fitted=volatilities[worst],
                quoted=calls.implied[worst],
            )
        )
    return found


def _key(calls: Calls, rates: RateModel, correlation: float) -> tuple[Hashable, ...]:
    discounts = rates.curve.discount(np.arange(round(calls.expiries[-1]) + 1)).tobytes()
    return type(rates), *rates.parameters.items(), correlation, calls.key, discounts
