"""Merton's index, which jumps."""

from __future__ import annotations

from collections.abc import Mapping
from typing import ClassVar

import numpy as np

from assumptions.support.arrays import Floats
from esg.indices.black_scholes import BlackScholes
from esg.indices.jumps import JUMP_SEARCHES, Jumping
from esg.pricing.merton import merton
from esg.rates.search import Search


class Merton(Jumping, BlackScholes):
    """An index that jumps: dS / S = (r - l k) dt + sigma(t) dW + (exp(J) - 1) dN.

    N counts l jumps a year on average, J is normal and k = E[exp(J)] - 1. Jumps are independent of
    all else, and have the same law under P as under Q. Yearly steps are exact.

    Args:
        volatility: sigma, as in `BlackScholes`.
        jump_intensity: l, the mean number of jumps a year.
        jump_mean, jump_volatility: The mean and standard deviation of J, a jump in ln S.

    Example:
        With no jumps, the one-year call at the money has Black's price at 20%.

        >>> import esg, numpy as np
        >>> index = esg.Merton(volatility=0.2, jump_intensity=0, jump_mean=0, jump_volatility=0)
        >>> round(float(index.call_prices(np.array([1.0]), np.array([1.0]))[0]), 4)
        0.0797
    """

    name: ClassVar[str] = "merton"
    searches: ClassVar[Mapping[str, Search]] = {
        "volatility": Search(0.005, 0.75, (0.15, 0.1), offset=0.0),
        **JUMP_SEARCHES,
    }
    smile_names: ClassVar[tuple[str, ...]] = tuple(JUMP_SEARCHES)

    @property
    def is_random(self) -> bool:
        return self.has_jumps or super().is_random

    def call_prices(self, expiries: Floats, strikes: Floats) -> Floats:
        years = np.arange(np.ceil(expiries.max()))
        elapsed = np.clip(expiries[:, None] - years, 0, 1)
        deviation = np.sqrt(elapsed @ self.yearly_volatility(len(years)) ** 2)
        jumps = self.jump_intensity * expiries, self.jump_mean, self.jump_volatility
        return merton(1.0, strikes, deviation, 1, *jumps)
