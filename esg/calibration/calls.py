"""An index's volatility fitted to calls at the money, with stochastic rates."""

from __future__ import annotations

from collections.abc import Callable
from typing import Literal

import numpy as np

from assumptions.arrays import Floats
from assumptions.errors import InputError
from assumptions.quotes import read_calls
from assumptions.tables import TableSource
from esg.calibration.diagnosis import index_warnings
from esg.calibration.results import IndexFit
from esg.calibration.settings import CalibrationSettings, ErrorKind
from esg.calibration.solver import error_scale, minimise, remembered
from esg.draws import Draws, accumulate
from esg.indices.black_scholes import BlackScholes
from esg.pricing.volatility import black
from esg.rates.model import RateModel

_PATHS = 8192


class _MatchedDraws(Draws):
    """Normals whose first three moments are exact, across years too."""

    def normals(self, factor: str, per_year: int = 1) -> Floats:
        shape = (self.count // 2, self.horizon * per_year)
        half = np.random.default_rng([self.seed, *factor.encode()]).standard_normal(shape)
        half = np.linalg.solve(np.linalg.cholesky(half.T @ half / len(half)), half.T).T
        return np.concatenate([half, -half]).reshape(self.count, self.horizon, per_year)


def quoted_call_prices(expiries: Floats, volatilities: Floats) -> Floats:
    """Black's prices, per unit of the index, of calls struck at the forward."""
    ones = np.ones(len(expiries))
    return black(ones, ones, volatilities * np.sqrt(expiries), 1)


def call_pricer(
    rates: RateModel, correlation: float, expiries: Floats
) -> Callable[[Floats], Floats]:
    """From the index's yearly volatilities to the prices of those calls, for any rate model.

    Given a path of rates the index is lognormal, so Black's formula is averaged over a fixed set of
    paths. The study's seed plays no part.
    """
    years = np.rint(expiries).astype(int)
    draws = _MatchedDraws(0, 0, _PATHS if rates.is_random else 2, int(years.max()))
    paths = rates.simulate(draws, 0, 0.0)
    strikes = paths.discount[:, years] / paths.discount[:, years].mean(axis=0)

    def prices(volatility: Floats) -> Floats:
        forwards, variance = np.ones_like(strikes), volatility**2
        if paths.innovation:
            exposure = volatility * correlation
            growth = exposure * paths.innovation.values
            growth -= paths.innovation.risk_neutral_cumulant(exposure)
            forwards, variance = np.exp(accumulate(growth)[:, years]), variance - exposure**2
        deviation = np.sqrt(np.cumsum(variance)[years - 1])
        return black(forwards / forwards.mean(axis=0), strikes, deviation, 1).mean(axis=0)

    return prices


def fit_index(
    rates: RateModel,
    correlation: float,
    expiries: Floats,
    implied: Floats,
    weights: Floats,
    shape: Literal["term", "constant"] = "term",
    error: ErrorKind = "relative",
) -> tuple[BlackScholes, Floats]:
    """The model and its prices. By term, it has one volatility from each expiry to the next.

    `expiries` are whole years, in order.
    """
    horizon = round(expiries[-1])
    by_term = shape == "term" and len(expiries) > 1
    pieces = np.searchsorted(expiries, np.arange(horizon) + 0.5) * by_term
    market = quoted_call_prices(expiries, implied)
    scale = error_scale(market, weights, error)

    def solve() -> tuple[BlackScholes, Floats]:
        prices = call_pricer(rates, correlation, expiries)
        start = implied if by_term else implied.mean(keepdims=True)
        found = minimise(lambda point: (prices(point[pieces]) - market) * scale, [start])[pieces]
        return BlackScholes(volatility=found.tolist() if by_term else found[0]), prices(found)

    arrays = (expiries, implied, weights, rates.curve.discount(np.arange(horizon + 1)))
    key = (type(rates), *rates.parameters.items(), correlation, by_term, error)
    return remembered((*key, *(array.tobytes() for array in arrays)), solve)


def calibrate_index(
    name: str,
    source: TableSource,
    rates: RateModel,
    correlation: float,
    settings: CalibrationSettings,
    given: BlackScholes | None = None,
) -> tuple[IndexFit, list[str]]:
    """Fit the index to a file of calls or, with a `given` model, only reprice them."""
    table = read_calls(source)
    beyond = table["expiry"] > rates.curve.last_maturity
    table.refuse(beyond, "expiry", "it lies beyond the curve", "Remove it, or extend the curve.")
    whole = table["expiry"] % 1 == 0
    if not whole.any():
        fault = "no call expires in a whole number of years, and scenarios are yearly"
        raise InputError(table.label, fault, "Add one that does.")
    kept = np.flatnonzero(whole)[np.argsort(table["expiry"][whole])]
    expiries, implied, weights = (table[key][kept] for key in ("expiry", "implied_vol", "weight"))
    shape = settings.index_volatility
    if given is None:
        model, prices = fit_index(
            rates, correlation, expiries, implied, weights, shape, settings.error
        )
    else:
        yearly = given.yearly_volatility(round(expiries[-1]))
        model, prices = given, call_pricer(rates, correlation, expiries)(yearly)
    market = quoted_call_prices(expiries, implied)
    fit = IndexFit(model, given is None, expiries, implied, market, prices)
    left_out = table.remark(~whole, "expiry", "left out, as scenarios are yearly.")
    return fit, [*table.warnings, *left_out, *index_warnings(name, fit, shape == "term")]
