"""Control variates: amounts by scenario whose mean is known to be zero.

Each is the deflated gain of a strategy that decides at the start of a year and holds to its end.
Their best mix is a hedge of the liabilities, whose options make it vary with rates and with time.
"""

from __future__ import annotations

import math

import numpy as np

from alm.projection.engine import Projection
from alm.rules.accounts import Accounts
from alm.valuation.gains import yearly_growth
from assumptions.support.arrays import Floats
from assumptions.support.jit import array_loop
from esg.sampling.estimator import SCENARIOS_PER_CONTROL
from esg.scenarios.paths import Scenarios

_PERIODS = 2
_HEDGE_TENOR = 10
# Where guarantees start to matter, and how wide that zone is. They only affect the variance.
_RATE_CENTRE, _RATE_WIDTH, _GAIN_WIDTH = 0.02, 0.03, 0.2
_ROUNDING = 1e-11
_EXPOSURES = 7


def control_variates(projection: Projection, gains: Floats, scenarios: int) -> Floats:
    """Controls by scenario, the most useful first, and no more than a run of `scenarios` can fit.

    The first is the deflated gain on all the fund's assets. With it, the estimates of the best
    estimate, tax and shareholders' value add up to the assets exactly.
    """
    count, years, _ = gains.shape
    tenor = min(max(projection.fund.rolling_tenors.values(), default=1), _HEDGE_TENOR)
    returns = _returns(projection.scenarios, tenor)
    long_rates = -np.log(projection.scenarios.zero_coupon[:, :-1, tenor]) / tenor
    hedges = np.zeros((count, _EXPOSURES, len(returns)))
    _add_hedges(projection.accounts, np.ascontiguousarray(long_rates), returns, hedges)
    periods = np.add.reduceat(gains, np.unique(np.arange(_PERIODS) * years // _PERIODS), axis=1)
    columns = [
        periods.sum(axis=(1, 2))[:, None],
        hedges.reshape(count, -1),
        periods.reshape(count, -1),
    ]
    return np.hstack(columns)[:, : scenarios // SCENARIOS_PER_CONTROL]


def _returns(scenarios: Scenarios, tenor: int) -> Floats:
    """Deflated gains on 1 put in cash, in a zero-coupon bond and in each index."""
    prices, deflator = scenarios.zero_coupon, scenarios.deflator
    cash, *indices = yearly_growth(scenarios)
    growths = np.array([cash, prices[:, 1:, tenor - 1] / prices[:, :-1, tenor], *indices])
    growths *= deflator[:, 1:]
    growths -= deflator[:, :-1]
    return growths


@array_loop
def _add_hedges(accounts: Accounts, long_rates: Floats, returns: Floats, hedges: Floats) -> None:
    """Add up the gains of each strategy, by scenario, exposure and asset.

    In a year it invests the opening provisions, times a bounded function of time, of the long rate
    or of the unrealised gains.
    """
    assets, count, years = returns.shape
    for s in range(count):
        for t in range(years):
            held = accounts[s, t]
            market = held.bonds + held.equity + held.property
            book = held.bonds_book + held.equity_cost + held.property_cost
            scale = _GAIN_WIDTH * (abs(book) + abs(held.cash))
            latent = _tanh((market - book) / scale) if scale > 0 else 0.0
            rate, time = _tanh((long_rates[s, t] - _RATE_CENTRE) / _RATE_WIDTH), t / years
            shapes = (1.0, rate, time, latent, rate * time, rate * rate, time * time)
            for asset in range(assets):
                gain = (held.reserves + held.ppb) * returns[asset, s, t]
                for exposure, shape in enumerate(shapes):
                    hedges[s, exposure, asset] += shape * gain


@array_loop
def _tanh(x: float) -> float:
    """In a third of the time of `math.tanh`."""
    return 1 - 2 / (1 + math.exp(min(2 * x, 100.0)))


def without_rounding_noise(controls: Floats, assets: float) -> Floats:
    """Drop the controls that vary by rounding alone, which a regression would fit as real."""
    return controls[:, np.ptp(controls, axis=0) > _ROUNDING * abs(assets)]
