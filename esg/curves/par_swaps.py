"""Spot rates from the par rates of swaps that pay a coupon each year."""

from __future__ import annotations

import numpy as np

from assumptions.support.arrays import Flags, Floats
from assumptions.support.errors import InputError
from assumptions.tables import InputTable
from esg.curves.curve import TableCurve
from esg.curves.smith_wilson import SmithWilsonCurve


def bootstrap(table: InputTable, par_rates: Floats, rows: Flags | None = None) -> TableCurve:
    """The forward rate is constant between two quotes. Their maturities are whole years."""
    from scipy.optimize import brentq

    prices = np.ones(1)

    def extended(forward: float, maturity: int) -> Floats:
        steps = np.arange(1, maturity + 2 - len(prices))
        return np.append(prices, prices[-1] * np.exp(-forward * steps))

    def swap_value(forward: float, maturity: int, rate: float) -> float:
        trial = extended(forward, maturity)
        return float(rate * trial[1:].sum() + trial[-1] - 1)

    for row in np.argsort(table["maturity"]):
        if rows is not None and not rows[row]:
            continue
        swap = (int(table["maturity"][row]), par_rates[row])
        if swap_value(-0.5, *swap) * swap_value(1.0, *swap) > 0:
            raise InputError.of(table.place(row, "rate"), "curves.swap_not_priced")
        prices = extended(brentq(swap_value, -0.5, 1.0, swap, xtol=1e-15), swap[0])
    years = np.arange(1, len(prices))
    return TableCurve(years, prices[1:] ** (-1 / years) - 1)


class SwapCurve(SmithWilsonCurve):
    """Smith-Wilson through the prices of par swaps, as EIOPA builds its own curves.

    With Q the swaps' flows discounted at the UFR, the weights are Q' (Q H Q')^-1 (1 - Q 1).
    A quote of under a year pays once, with simple interest.
    """

    def __init__(
        self,
        maturities: Floats,
        par_rates: Floats,
        ultimate_forward_rate: float,
        convergence_speed: float | None,
        convergence_point: float | None,
    ) -> None:
        self.dates = np.union1d(maturities, np.arange(1.0, maturities.max()))
        ends = maturities[:, None]
        pays = (self.dates == ends) | (self.dates % 1 == 0) & (self.dates < ends)
        flows = pays * par_rates[:, None] * np.minimum(ends, 1) + (self.dates == ends)
        self._flows = flows * (1 + ultimate_forward_rate) ** -self.dates
        super().__init__(
            self.dates,
            np.zeros_like(self.dates),  # `_fit` reads the flows instead
            ultimate_forward_rate,
            convergence_speed,
            convergence_point=convergence_point,
        )

    def _fit(self, speed: float) -> Floats:
        flows = self._flows
        system = flows @ self._heart(self._liquid, speed) @ flows.T
        weights: Floats = flows.T @ np.linalg.solve(system, 1 - flows.sum(axis=1))
        return weights
