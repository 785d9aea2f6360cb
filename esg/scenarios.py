"""Scenarios as their users see them, whichever model, measure or file made them."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal, Protocol

import numpy as np

from assumptions.arrays import Floats
from esg.curves.curve import Curve

Measure = Literal["Q", "P"]
INDICES = ("equity", "property")

# Part of the random streams' key: changing it changes every scenario.
BLOCK_SIZE = 128


@dataclass(frozen=True)
class Scenarios:
    """Paths at the year ends t = 0, 1, ..., horizon.

    A flow X paid at t is worth the mean of `deflator[:, t] * X` today, under either measure.
    `zero_coupon[s, t, m]` is the price at t of 1 paid at t + m; it is NaN past the curve's end.
    `indices[name][s, t]` is a total-return index that starts at 1.
    `drivers[name][s, t]` is the standardised surprise of year t + 1, where it is known.
    """

    deflator: Floats
    zero_coupon: Floats
    indices: Mapping[str, Floats]
    drivers: Mapping[str, Floats] = field(default_factory=dict)

    @property
    def count(self) -> int:
        return len(self.deflator)

    @property
    def horizon(self) -> int:
        return int(self.deflator.shape[1]) - 1


class ScenarioSource(Protocol):
    """Gives scenarios a block at a time, the same ones whenever and wherever it is asked."""

    @property
    def curve(self) -> Curve: ...

    @property
    def count(self) -> int: ...

    @property
    def measure(self) -> Measure: ...

    @property
    def group_size(self) -> int:
        """Runs of this many scenarios depend on each other. It divides `BLOCK_SIZE`."""

    @property
    def is_random(self) -> bool:
        """False where every scenario is the same."""

    @property
    def is_martingale(self) -> bool:
        """Whether deflated prices may be taken as martingales, and so serve as controls."""

    def block(self, number: int, horizon: int, longest_tenor: int) -> Scenarios:
        """Scenarios `number * BLOCK_SIZE` onwards: a full block, or what is left of `count`."""


def block_count(scenarios: int) -> int:
    return -(-scenarios // BLOCK_SIZE)


def forward_prices(curve: Curve, horizon: int, longest_tenor: int) -> Floats:
    """P(0, t + m) / P(0, t) by year end t and tenor m; NaN past the curve's end."""
    discount = np.full(horizon + longest_tenor + 1, np.nan)
    reach = int(min(len(discount) - 1, max(curve.last_maturity, horizon)))
    discount[: reach + 1] = curve.discount(np.arange(reach + 1))
    return by_date_and_tenor(discount, horizon) / discount[: horizon + 1, None]


def by_date_and_tenor(by_maturity: Floats, horizon: int) -> Floats:
    """Lay out values at 0, 1, 2, ... years so that `[t, m]` is the value at t + m."""
    return np.lib.stride_tricks.sliding_window_view(by_maturity, len(by_maturity) - horizon)


def forward_path(curve: Curve, horizon: int, longest_tenor: int) -> Scenarios:
    """The certainty-equivalent scenario, where every asset earns the forward rates."""
    deflator = curve.discount(np.arange(horizon + 1))[None]
    prices = forward_prices(curve, horizon, longest_tenor)[None]
    return Scenarios(deflator, prices, dict.fromkeys(INDICES, 1 / deflator))
