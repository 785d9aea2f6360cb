"""Control variates: amounts by scenario whose mean is known to be zero.

Each is the deflated gain of a strategy that decides at the start of a year and holds to its end.
Their best mix is a hedge of the liabilities, whose options make it vary with rates and with time.
"""

from __future__ import annotations

import math

import numpy as np

from alm.projection.engine import Projection
from alm.projection.fields import weighted_sum
from alm.rules.accounts import Accounts
from alm.rules.compiled import rule
from alm.valuation.gains import BONDS, CASH, EQUITY, ESTATE, Prices, classes_held
from assumptions.support.arrays import Floats
from esg.sampling.estimator import SCENARIOS_PER_CONTROL

EXPOSURES = 7
HEDGED = (CASH, BONDS, EQUITY, ESTATE)
_HEDGE_TENOR = 10
# Where guarantees start to matter, and how wide that zone is. They only affect the variance.
_RATE_CENTRE, _RATE_WIDTH, _GAIN_WIDTH = 0.02, 0.03, 0.2
_ROUNDING = 1e-11


def control_variates(
    projection: Projection, hedges: Floats, by_half: Floats, scenarios: int
) -> Floats:
    """Controls by scenario, the most useful first, and no more than a run of `scenarios` can fit.

    The first is the deflated gain on all the fund's assets. With it, the estimates of the best
    estimate, tax and shareholders' value add up to the assets exactly.
    """
    empty_halves = int(projection.fund.horizon < 2)
    gains = by_half[:, empty_halves:, : classes_held(projection)].reshape(len(hedges), -1)
    columns = [gains.sum(axis=1, keepdims=True), hedges.reshape(len(hedges), -1), gains]
    return np.hstack(columns)[:, : scenarios // SCENARIOS_PER_CONTROL]


def hedge_tenor(projection: Projection) -> int:
    return min(max(projection.fund.rolling_tenors.values(), default=1), _HEDGE_TENOR)


@rule
def add_by_half(gains: Floats, by_half: Floats) -> None:
    """One scenario's gains on each class, in each half of the years."""
    classes, years = gains.shape
    for kind in range(classes):
        early = late = 0.0
        for t in range(years):
            gain = gains[kind, t]
            early += gain if t < years // 2 else 0.0
            late += 0.0 if t < years // 2 else gain
        by_half[0, kind], by_half[1, kind] = early, late


@rule
def fill_hedges(
    years: Accounts,
    prices: Prices,
    s: int,
    tenor: int,
    returns: Floats,
    exposures: Floats,
    hedges: Floats,
) -> None:
    """Scenario `s`'s gains by exposure and asset. `returns` lack only the zero-coupon bond's.

    Each year, a strategy invests the opening provisions, times a bounded function of time, of the
    long rate or of the unrealised gains.
    """
    horizon = len(years) - 1
    for t in range(horizon):
        bought, sold = prices.zero_coupon[s, t, tenor], prices.zero_coupon[s, t + 1, tenor - 1]
        returns[BONDS, t] = prices.deflator[s, t + 1] * (sold / bought) - prices.deflator[s, t]
        held = years[t]
        market = held.bonds + held.equity + held.property
        book = held.bonds_book + held.equity_cost + held.property_cost
        scale = _GAIN_WIDTH * (abs(book) + abs(held.cash))
        latent = _tanh((market - book) / scale) if scale > 0 else 0.0
        rate, time = _tanh((-math.log(bought) / tenor - _RATE_CENTRE) / _RATE_WIDTH), t / horizon
        shapes = (1.0, rate, time, latent, rate * time, rate * rate, time * time)
        for exposure, shape in enumerate(shapes):
            exposures[exposure, t] = (held.reserves + held.ppb) * shape
    for exposure in range(EXPOSURES):
        for asset, kind in enumerate(HEDGED):
            hedges[exposure, asset] = weighted_sum(exposures[exposure], returns[kind])


@rule
def _tanh(x: float) -> float:
    """Quicker than `math.tanh`."""
    return 1 - 2 / (1 + math.exp(min(2 * x, 100.0)))


def without_rounding_noise(controls: Floats, assets: float) -> Floats:
    """Drop the controls that vary by rounding alone, which a regression would fit as real."""
    return controls[:, np.ptp(controls, axis=0) > _ROUNDING * abs(assets)]
