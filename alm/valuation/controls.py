"""Control variates: amounts by scenario whose mean is known to be zero.

Each is the deflated gain of a strategy that decides at the start of a year and holds to its end.
Their best mix is a hedge of the liabilities, whose options make it vary with rates and with time.
"""

from __future__ import annotations

import numpy as np

from alm.projection.engine import Projection
from alm.projection.fields import add_up
from assumptions.support.arrays import Floats
from esg.sampling.estimator import SCENARIOS_PER_CONTROL
from esg.scenarios.paths import INDICES

_PERIODS = 2
_HEDGE_TENOR = 10
# Where guarantees start to matter, and how wide that zone is. They only affect the variance.
_RATE_CENTRE, _RATE_WIDTH, _GAIN_WIDTH = 0.02, 0.03, 0.2
_ROUNDING = 1e-11
_OPENING = (
    ["reserves", "ppb"],
    ["bonds", "equity", "property"],
    ["bonds_book", "equity_cost", "property_cost"],
    ["cash"],
)


def control_variates(projection: Projection, gains: Floats, scenarios: int) -> Floats:
    """Controls by scenario, the most useful first, and no more than a run of `scenarios` can fit.

    The first is the deflated gain on all the fund's assets. With it, the estimates of the best
    estimate, tax and shareholders' value add up to the assets exactly.
    """
    count, years, _ = gains.shape
    tenor = min(max(projection.fund.rolling_tenors.values(), default=1), _HEDGE_TENOR)
    hedges = np.einsum("fst,ast->sfa", _exposures(projection, tenor), _returns(projection, tenor))
    periods = np.add.reduceat(gains, np.unique(np.arange(_PERIODS) * years // _PERIODS), axis=1)
    columns = [
        gains.sum(axis=1).sum(axis=1, keepdims=True),
        hedges.reshape(count, -1),
        periods.reshape(count, -1),
    ]
    return np.hstack(columns)[:, : scenarios // SCENARIOS_PER_CONTROL]


def _returns(projection: Projection, tenor: int) -> Floats:
    """Deflated gains on 1 put in cash, in a zero-coupon bond and in each index."""
    scenarios = projection.scenarios
    prices, deflator = scenarios.zero_coupon, scenarios.deflator
    growths = [1 / prices[:, :-1, 1], prices[:, 1:, tenor - 1] / prices[:, :-1, tenor]]
    growths += [
        scenarios.indices[name][:, 1:] / scenarios.indices[name][:, :-1] for name in INDICES
    ]
    return deflator[:, 1:] * np.stack(growths) - deflator[:, :-1]


def _exposures(projection: Projection, tenor: int) -> Floats:
    """How much each strategy invests in a year.

    It is the opening provisions, times a bounded function of time, of the long rate or of the
    unrealised gains.
    """
    lines, horizon = add_up(projection.accounts, _OPENING), projection.fund.horizon
    provisions, market, book, cash = lines[..., :-1]
    scale = np.abs(book) + np.abs(cash)
    latent = np.tanh((market - book) / np.where(scale > 0, _GAIN_WIDTH * scale, np.inf))
    long_rate = -np.log(projection.scenarios.zero_coupon[:, :-1, tenor]) / tenor
    rate, time = np.tanh((long_rate - _RATE_CENTRE) / _RATE_WIDTH), np.arange(horizon) / horizon
    shapes = [1, rate, time, latent, rate * time, rate**2, time**2]
    return np.stack([provisions * shape for shape in shapes])


def without_rounding_noise(controls: Floats, assets: float) -> Floats:
    """Drop the controls that vary by rounding alone, which a regression would fit as real."""
    return controls[:, np.ptp(controls, axis=0) > _ROUNDING * abs(assets)]
