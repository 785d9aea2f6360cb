"""Caps, floors and swaptions, on one curve and with times in years."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Literal, get_args

import numpy as np

from assumptions.support.arrays import Floats
from assumptions.support.errors import InputError, suggest
from assumptions.support.notices import Notice
from esg.curves.curve import Curve

Kind = Literal["cap", "floor", "swaption"]
_ROUNDING = 1e-2  # of a period, so that a month typed as 0.0833 leaves no stub


@dataclass(frozen=True)
class Instrument:
    """An option on the rates from `expiry` to `expiry + tenor`, paid at the end of each `period`.

    For a cap or a floor, `expiry` is the first fixing: the market's 10-year cap on the 6-month rate
    has expiry 0.5, tenor 9.5 and period 0.5. A swaption pays the fixed rate unless `receiver`.
    """

    kind: Kind
    expiry: float
    tenor: float
    strike: float
    period: float = 1.0
    receiver: bool = False

    def __post_init__(self) -> None:
        if self.kind not in get_args(Kind):
            fix = suggest(self.kind, get_args(Kind))
            raise InputError.of("instrument", "rates.unknown_kind", kind=self.kind, suggestion=fix)
        if not all(0 < term < math.inf for term in (self.expiry, self.tenor, self.period)):
            raise InputError.of("instrument", "rates.terms_not_positive")
        if not -1 < self.strike * self.period < math.inf:
            raise InputError.of("instrument", "rates.not_a_strike", strike=self.strike)

    def __str__(self) -> str:
        return str(self.name)

    @property
    def name(self) -> Notice:
        """Such as "swaption 5 x 10" or "10-year cap"."""
        if self.kind == "swaption":
            return Notice("rates.instrument.swaption", expiry=self.expiry, tenor=self.tenor)
        return Notice("rates.instrument.cap_or_floor", maturity=self.maturity, kind=self.kind)

    @property
    def maturity(self) -> float:
        return self.expiry + self.tenor

    @property
    def last_fixing_year(self) -> int:
        """The last year, from 1, whose volatility counts in its price."""
        fixing = self.expiry if self.kind == "swaption" else self.maturity - self.period
        return max(math.ceil(fixing - _ROUNDING), 1)

    @property
    def sign(self) -> int:
        """1 where it gains as rates rise, and -1 where it gains as they fall."""
        return -1 if self.kind == "floor" or (self.kind == "swaption" and self.receiver) else 1

    def schedule(self) -> Floats:
        """The expiry, then each payment date. A broken period comes first."""
        payments = max(math.ceil(self.tenor / self.period - _ROUNDING), 1)
        return np.append(
            self.expiry, self.maturity - self.period * np.arange(payments - 1.0, -1, -1)
        )

    def annuity(self, curve: Curve) -> float:
        dates = self.schedule()
        return float(np.diff(dates) @ curve.discount(dates[1:]))

    def forward(self, curve: Curve) -> float:
        """The forward swap rate, which is the strike at the money for all three kinds."""
        start, end = curve.discount([self.expiry, self.maturity])
        return float(start - end) / self.annuity(curve)
