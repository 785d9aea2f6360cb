"""Options on swaps when each forward rate is a shifted lognormal."""

from __future__ import annotations

import math
from collections.abc import Callable

import numpy as np

from assumptions.arrays import Floats
from esg.pricing.options import SwapOptions
from esg.pricing.volatility import black

_NUDGE = 0.01
_LEAST_SKEW = 1e-3


def market_model_prices(
    options: SwapOptions, shift: float, loadings: Callable[[Floats], Floats]
) -> Floats:
    """`loadings` gives a forward's volatility on each factor from its time to fixing.

    The swap rate is taken as a shifted lognormal too, which is exact for a caplet. Its volatility
    is today's. Its own shift comes from how that volatility changes as the forwards move with the
    swap rate, which matters away from the money.
    """
    accruals = options.accruals
    shifted = period_growth(options) - 1 + shift * accruals

    # Volatility is constant within each year, counted back from the expiry.
    whole = np.arange(math.ceil(options.expiry.max(initial=0)))
    lengths = np.clip(options.expiry[:, None] - whole, 0, 1)
    lags, by_year = np.unique(whole + lengths / 2, return_inverse=True)
    offsets, by_forward = np.unique(options.tenors - accruals, return_inverse=True)
    rows, table = np.arange(len(shifted))[:, None], loadings(offsets[:, None] + lags)
    times = _gathered(rows, by_year, lengths, len(lags))

    def covariances(level: Floats) -> tuple[Floats, Floats]:
        """The swap rate's variance, and its covariance with each log shifted forward."""
        weights = _slopes(1 + level - shift * accruals, accruals) * level
        exposure = _gathered(rows, by_forward, weights, len(offsets)) @ table
        shared = ((exposure * times) @ table.transpose(0, 2, 1)).sum(axis=0)[rows, by_forward]
        return np.maximum((weights * shared).sum(axis=1), 1e-200), shared

    variance, shared = covariances(shifted)
    deviation = np.sqrt(variance)
    move = _NUDGE * shared / deviation[:, None]
    up, down = (covariances(shifted * np.exp(side * move))[0] for side in (1, -1))
    skew = np.log(up / down) / (4 * _NUDGE * deviation)
    size, side = np.maximum(np.abs(skew), _LEAST_SKEW), np.where(skew < 0, -1, 1)
    strike = 1 + side * size * (options.strike - options.forward)
    price = black(np.ones_like(strike), strike, size * deviation, side * options.sign)
    return options.annuity * price / size


def period_growth(options: SwapOptions) -> Floats:
    """1 + accrual * forward rate, for each period of each option."""
    return np.column_stack([options.opening, options.discounts[:, :-1]]) / options.discounts


def _slopes(growth: Floats, accruals: Floats) -> Floats:
    """The swap rate's derivative in each period's growth."""
    discounts = 1 / np.cumprod(growth, axis=1)
    later = np.cumsum((accruals * discounts)[:, ::-1], axis=1)[:, ::-1]
    annuity, last = later[:, :1], discounts[:, -1:]
    return (last + (1 - last) / annuity * later) / (growth * annuity)


def _gathered(rows: Floats, columns: Floats, values: Floats, width: int) -> Floats:
    cells = (rows * width + columns).ravel().astype(int)
    return np.bincount(cells, values.ravel(), len(rows) * width).reshape(len(rows), width)
