"""Scenarios as their users see them, whichever model, measure or file made them."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any, Literal, Protocol

import numpy as np

from assumptions.support.arrays import Floats
from esg.curves.curve import Curve
from esg.scenarios.credit_paths import CreditForward, CreditPaths
from esg.scenarios.inflation_paths import InflationForward, InflationPaths

Measure = Literal["Q", "P"]
INDICES = ("equity", "property")

# Part of the random streams' key: changing it changes every scenario.
BLOCK_SIZE = 128


@dataclass(frozen=True)
class Scenarios:
    """Paths at the year ends t = 0, 1, ..., horizon, with scenarios s along the first axis.

    A flow X paid at t is worth the mean of `deflator[:, t] * X` today, under either measure.

    Attributes:
        deflator: `[s, t]`. Under Q it is the discount factor along the path.
        zero_coupon: `[s, t, m]` is the price at t of 1 paid at t + m; NaN past the curve's end.
        indices: By name, `[s, t]` is a total-return index that starts at 1.
        drivers: By name, `[s, t]` is the standardised surprise of year t + 1, where it is known.
        credit: Migrations and risky prices, where a model or a file gives them.
        inflation: The price index and real bond prices, likewise.

    Example:
        >>> from esg import Deterministic, Economy, FlatCurve, Simulation
        >>> paths = Simulation(Economy(Deterministic(curve=FlatCurve(0.25))), 4).block(0, 2, 1)
        >>> round(float(np.mean(paths.deflator[:, 2] * 100)), 6)  # 100 paid in two years
        64.0
    """

    deflator: Floats
    zero_coupon: Floats
    indices: Mapping[str, Floats]
    drivers: Mapping[str, Floats] = field(default_factory=dict)
    credit: CreditPaths | None = None
    inflation: InflationPaths | None = None

    @property
    def count(self) -> int:
        """The number of scenarios."""
        return len(self.deflator)

    @property
    def horizon(self) -> int:
        """The last year end."""
        return int(self.deflator.shape[1]) - 1

    def map_arrays(self, change: Callable[[Floats], Floats]) -> Scenarios:
        """Apply one change to every array that has scenarios along its first axis.

        Args:
            change: Takes an array and returns the one that replaces it.

        Returns:
            New scenarios. Today's spreads and break-evens are common to all, and are kept.

        Example:
            >>> from esg import Deterministic, Economy, FlatCurve, Simulation
            >>> paths = Simulation(Economy(Deterministic(curve=FlatCurve(0.02))), 8).block(0, 5, 1)
            >>> paths.map_arrays(lambda values: values[:3]).count
            3
        """
        credit, inflation = self.credit, self.inflation
        if credit:
            series = credit.transitions, credit.relative_prices
            credit = CreditPaths(credit.forward, *map(change, series))
        if inflation:
            series = inflation.index, inflation.real_zero_coupon
            inflation = InflationPaths(inflation.forward, *map(change, series))
        return Scenarios(
            change(self.deflator),
            change(self.zero_coupon),
            {name: change(index) for name, index in self.indices.items()},
            {name: change(driver) for name, driver in self.drivers.items()},
            credit,
            inflation,
        )

    def arrays(self) -> list[Floats]:
        """The arrays that `map_arrays` visits, always in the same order and not copied."""
        found: list[Floats] = []

        def keep(values: Floats) -> Floats:
            found.append(values)
            return values

        self.map_arrays(keep)
        return found


@dataclass(frozen=True)
class Forwards:
    """Today's spreads and break-evens, on which every scenario of a source opens."""

    credit: CreditForward | None = None
    inflation: InflationForward | None = None

    @staticmethod
    def of(paths: Scenarios) -> Forwards:
        credit, inflation = paths.credit, paths.inflation
        return Forwards(
            credit.forward if credit else None, inflation.forward if inflation else None
        )

    def completed(self, paths: Scenarios) -> Scenarios:
        """Credit and inflation follow their forwards where `paths` lack them."""
        if self.credit and not paths.credit:
            tenor = paths.zero_coupon.shape[2] - 1
            paths = replace(paths, credit=self.credit.paths(paths.count, paths.horizon, tenor))
        if self.inflation and not paths.inflation:
            paths = replace(paths, inflation=self.inflation.paths(paths.zero_coupon))
        return paths


NO_FORWARDS = Forwards()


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


# Gives `work(0)`, `work(1)`, ... in order for so many blocks, wherever it runs them.
BlockMap = Callable[[Callable[[int], Any], int], Iterable[Any]]


def one_by_one(work: Callable[[int], Any], blocks: int) -> Iterable[Any]:
    return map(work, range(blocks))


def blocks_of(
    source: ScenarioSource, horizon: int, longest_tenor: int, spread: BlockMap
) -> Iterable[Scenarios]:
    work = partial(source.block, horizon=horizon, longest_tenor=longest_tenor)
    return spread(work, block_count(source.count))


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
