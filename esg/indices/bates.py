"""Bates's index, also called SVJD: stochastic variance and jumps."""

from __future__ import annotations

from collections.abc import Mapping
from typing import ClassVar

from assumptions.support.arrays import Floats
from esg.indices.heston import Heston
from esg.indices.jumps import JUMP_SEARCHES, Jumping
from esg.pricing.heston import heston_calls
from esg.rates.search import Search


class Bates(Jumping, Heston):
    """`Heston`'s index with `Merton`'s jumps: dS / S = (r - l k) dt + sqrt(v) dW + (exp(J) - 1) dN.

    Jumps are independent of the variance v and of rates, and k = E[exp(J)] - 1. It takes the
    arguments of `Heston`, and those below.

    Args:
        jump_intensity: l, the mean number of jumps a year.
        jump_mean, jump_volatility: The mean and standard deviation of J, a jump in ln S.

    Example:
        With no jumps and a constant variance, the call at the money has Black's price at 20%.

        >>> import esg, numpy as np
        >>> index = esg.Bates(
        ...     initial_variance=0.04, long_run_variance=0.04, mean_reversion=1,
        ...     variance_volatility=0, variance_correlation=-0.6,
        ...     jump_intensity=0, jump_mean=-0.1, jump_volatility=0.1,
        ... )
        >>> round(float(index.call_prices(np.array([1.0]), np.array([1.0]))[0]), 4)
        0.0797
    """

    name: ClassVar[str] = "bates"
    searches: ClassVar[Mapping[str, Search]] = {**Heston.searches, **JUMP_SEARCHES}
    smile_names: ClassVar[tuple[str, ...]] = (*Heston.smile_names, *JUMP_SEARCHES)

    def call_prices(self, expiries: Floats, strikes: Floats) -> Floats:
        jumps = self.jump_intensity, self.jump_mean, self.jump_volatility
        return heston_calls(self.variance, expiries, strikes, *jumps)
