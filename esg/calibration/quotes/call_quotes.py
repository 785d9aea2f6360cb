"""Calls on an index as the market quotes them."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from assumptions.quotes import read_calls
from assumptions.support.arrays import Flags, Floats
from assumptions.support.errors import InputError, Problem
from assumptions.support.notices import Notice
from assumptions.tables import TableSource
from esg.calibration.calibration_settings import Period
from esg.calibration.quotes.averaging import averaged
from esg.curves.curve import Curve
from esg.pricing.volatility import black

_FARTHEST = 5  # deviations from the money, where a time value is about 1e-8


class Calls(NamedTuple):
    """In order of expiry, in whole years. Strikes and prices are shares of the forward."""

    expiries: Floats
    strikes: Floats
    implied: Floats
    weights: Floats

    @property
    def prices(self) -> Floats:
        return self._prices_at(self.implied)

    @property
    def deviations_from_the_money(self) -> Floats:
        return -np.log(self.strikes) / (self.implied * np.sqrt(self.expiries))

    @property
    def vegas(self) -> Floats:
        upper = self.deviations_from_the_money + self.implied * np.sqrt(self.expiries) / 2
        return np.exp(-(upper**2) / 2) * np.sqrt(self.expiries / (2 * math.pi))

    @property
    def nearest_the_money(self) -> Flags:
        """One call for each expiry."""
        order = np.lexsort([np.abs(np.log(self.strikes)), self.expiries])
        firsts = order[np.unique(self.expiries[order], return_index=True)[1]]
        return np.isin(np.arange(len(order)), firsts)

    @property
    def key(self) -> bytes:
        return b"".join(column.tobytes() for column in self)

    def only(self, kept: Flags) -> Calls:
        return Calls(*(column[kept] for column in self))

    def implied_by(self, prices: Floats) -> Floats:
        """Black's volatilities, by bisection; 0 for a price with no time value."""
        low, step = np.zeros(len(prices)), 4.0
        for _ in range(50):
            low, step = low + step * (self._prices_at(low + step) < prices), step / 2
        return low

    def _prices_at(self, volatilities: Floats) -> Floats:
        deviations = volatilities * np.sqrt(self.expiries)
        return black(np.ones(len(deviations)), self.strikes, deviations, 1)


def quoted_calls(
    source: TableSource, curve: Curve, income_yield: float, average_over: Period | None = None
) -> tuple[Calls, list[Notice]]:
    """The calls that yearly scenarios can price, and warnings.

    They are options on the price index, whose forward loses `income_yield` each year.
    """
    table = read_calls(source)
    table, _, implied = averaged(table, table["implied_vol"], average_over)
    again = table.repeats("expiry", *(k for k in ("strike", "forward_strike") if k in table.given))
    table.refuse(again, "date", *Problem.of("", "calibration.call_on_two_dates")[1:])
    expiries = table["expiry"]
    beyond = expiries > curve.last_maturity
    table.refuse(beyond, "expiry", *Problem.of("", "calibration.call_past_curve")[1:])
    of_spot = table["strike"] * curve.discount(expiries) / (1 - income_yield) ** expiries
    strikes = np.nan_to_num(np.fmin(of_spot, table["forward_strike"]), nan=1.0)
    calls = Calls(expiries, strikes, implied, table["weight"])
    whole, near = expiries % 1 == 0, np.abs(calls.deviations_from_the_money) <= _FARTHEST
    if not whole.any():
        raise InputError.of(table.label, "calibration.no_yearly_call")
    if not (whole & near).any():
        raise InputError.of(table.label, "calibration.no_call_near_the_money")
    warnings = [
        *table.warnings,
        *table.remark(~whole, "expiry", Notice("calibration.call_between_years")),
        *table.remark(whole & ~near, "implied_vol", Notice("calibration.call_without_time_value")),
    ]
    order = np.lexsort([strikes, expiries])
    return Calls(*(column[order] for column in calls)).only((whole & near)[order]), warnings
