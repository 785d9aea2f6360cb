"""Inflation as scenarios carry it, whichever model or file it comes from."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from assumptions.support.arrays import Floats
from assumptions.support.errors import InputError


@dataclass(frozen=True)
class InflationForward:
    """`index[t]` is the price index that today's break-evens imply at t, from 1."""

    index: Floats

    def growth(self, horizon: int, longest_tenor: int) -> Floats:
        """The index at t + m over that at t, by year end t and tenor m."""
        years = horizon + longest_tenor
        if years >= len(self.index):
            last = len(self.index) - 1
            raise InputError.of("scenarios.file", "keys.short_break_evens", last=last, years=years)
        ahead = np.lib.stride_tricks.sliding_window_view(self.index[: years + 1], longest_tenor + 1)
        return ahead / ahead[:, :1]

    def paths(self, zero_coupon: Floats) -> InflationPaths:
        """Inflation at the break-evens, beside these nominal prices."""
        count, dates, tenors = zero_coupon.shape
        real = zero_coupon * self.growth(dates - 1, tenors - 1)
        return InflationPaths(self, np.tile(self.index[:dates], (count, 1)), real)


@dataclass(frozen=True)
class InflationPaths:
    """`index[s, t]` is the price index, from 1.

    The index at t + m, paid then, is worth `index[s, t] * real_zero_coupon[s, t, m]` at t.
    """

    forward: InflationForward
    index: Floats
    real_zero_coupon: Floats
