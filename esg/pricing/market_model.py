"""Options on swaps when each forward rate is a shifted lognormal."""

from __future__ import annotations

import math
from collections.abc import Callable

import numpy as np

from assumptions.support.arrays import Floats
from esg.pricing.options import SwapOptions
from esg.pricing.volatility import black

_NUDGE = 0.01
_LEAST_SKEW = 1e-3


class SwapRates:
    """Each option's swap rate, taken as a shifted lognormal too, which is exact for a caplet.

    `loadings` gives a forward's volatility on each factor from its time to fixing. The swap rate's
    volatility is today's. Its own shift comes from how that volatility changes as the forwards move
    with it, which matters away from the money: 1 + `skew` (rate - forward) is the lognormal.
    Volatility is constant within each year, counted back from the expiry; `lengths` are the years'.
    """

    def __init__(
        self, options: SwapOptions, shift: float, loadings: Callable[[Floats], Floats]
    ) -> None:
        self.options, self._shift = options, shift
        self._shifted = period_growth(options) - 1 + shift * options.accruals
        whole = np.arange(math.ceil(options.expiry.max(initial=0)))
        self.lengths = np.clip(options.expiry[:, None] - whole, 0, 1)
        lags, self._by_year = np.unique(whole + self.lengths / 2, return_inverse=True)
        offsets, self._by_forward = np.unique(
            options.tenors - options.accruals, return_inverse=True
        )
        self._rows = np.arange(len(options.expiry))[:, None]
        self._table = loadings(offsets[:, None] + lags)
        self._times = _gathered(self._rows, self._by_year, self.lengths, len(lags))

        self.variance, shared = self._covariances(self._shifted)
        deviation = np.sqrt(self.variance)
        move = _NUDGE * shared / deviation[:, None]
        up, down = (self._covariances(self._shifted * np.exp(side * move))[0] for side in (1, -1))
        skew = np.log(up / down) / (4 * _NUDGE * deviation)
        self.skew = np.where(skew < 0, -1, 1) * np.maximum(np.abs(skew), _LEAST_SKEW)
        self.strike = 1 + self.skew * (options.strike - options.forward)

    def black_prices(self, variance: Floats) -> Floats:
        size, sign = np.abs(self.skew), np.sign(self.skew) * self.options.sign
        price = black(np.ones_like(size), self.strike, size * np.sqrt(variance), sign)
        return self.options.annuity * price / size

    def volatilities(self) -> Floats:
        """The swap rate's volatility, by factor, option and year."""
        return self._exposure(self._weights(self._shifted))[:, self._rows, self._by_year]

    def annuity_volatilities(self) -> Floats:
        """How the swap's own forwards lower its log annuity, by factor, option and year."""
        options = self.options
        later = _later_sums(options.accruals * options.discounts) / options.annuity[:, None]
        weights = later * self._shifted / period_growth(options)
        return self._exposure(weights)[:, self._rows, self._by_year]

    def _weights(self, level: Floats) -> Floats:
        accruals = self.options.accruals
        return _slopes(1 + level - self._shift * accruals, accruals) * level

    def _exposure(self, weights: Floats) -> Floats:
        return _gathered(self._rows, self._by_forward, weights, self._table.shape[1]) @ self._table

    def _covariances(self, level: Floats) -> tuple[Floats, Floats]:
        """The swap rate's variance, and its covariance with each log shifted forward."""
        weights = self._weights(level)
        by_offset = (self._exposure(weights) * self._times) @ self._table.transpose(0, 2, 1)
        shared = by_offset.sum(axis=0)[self._rows, self._by_forward]
        return np.maximum((weights * shared).sum(axis=1), 1e-200), shared


def period_growth(options: SwapOptions) -> Floats:
    """1 + accrual * forward rate, for each period of each option."""
    return np.column_stack([options.opening, options.discounts[:, :-1]]) / options.discounts


def _slopes(growth: Floats, accruals: Floats) -> Floats:
    """The swap rate's derivative in each period's growth."""
    discounts = 1 / np.cumprod(growth, axis=1)
    later = _later_sums(accruals * discounts)
    annuity, last = later[:, :1], discounts[:, -1:]
    return (last + (1 - last) / annuity * later) / (growth * annuity)


def _later_sums(values: Floats) -> Floats:
    return np.cumsum(values[:, ::-1], axis=1)[:, ::-1]


def _gathered(rows: Floats, columns: Floats, values: Floats, width: int) -> Floats:
    cells = (rows * width + columns).ravel().astype(int)
    return np.bincount(cells, values.ravel(), len(rows) * width).reshape(len(rows), width)
