"""Scenarios moved onto another opening curve, for when no model is there to draw them again."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from assumptions.support.arrays import Floats, Integers
from esg.curves.curve import Curve
from esg.sampling.found_groups import found_groups_of
from esg.scenarios.paths import Measure, Scenarios, ScenarioSource, forward_prices


@dataclass(frozen=True)
class Rebased:
    """A `ScenarioSource`. On every path, forward rates move as the opening curve's do.

    Deflated indices do not change, so martingales stay martingales. For a model that is a fixed
    process plus a shift, such as Hull-White or CIR++, it gives that model's own scenarios.
    """

    source: ScenarioSource
    curve: Curve

    @property
    def count(self) -> int:
        return self.source.count

    @property
    def measure(self) -> Measure:
        return self.source.measure

    @property
    def group_size(self) -> int:
        return self.source.group_size

    @property
    def found_groups(self) -> Integers | None:
        return found_groups_of(self.source)

    @property
    def is_random(self) -> bool:
        return self.source.is_random

    @property
    def is_martingale(self) -> bool:
        return self.source.is_martingale

    def block(self, number: int, horizon: int, longest_tenor: int) -> Scenarios:
        paths = self.source.block(number, horizon, longest_tenor)
        discount, prices = _ratios(self.curve, self.source.curve, horizon, longest_tenor)
        if inflation := paths.inflation:  # break-evens stay, so real rates move as nominal ones do
            real = inflation.real_zero_coupon * prices
            paths = replace(paths, inflation=replace(inflation, real_zero_coupon=real))
        return replace(
            paths,
            deflator=paths.deflator * discount,
            zero_coupon=paths.zero_coupon * prices,
            indices={name: index / discount for name, index in paths.indices.items()},
        )


@lru_cache(maxsize=8)
def _ratios(new: Curve, old: Curve, horizon: int, longest_tenor: int) -> tuple[Floats, Floats]:
    """Of the discount factors by year, and of the forward prices by year and tenor."""
    years = np.arange(horizon + 1)
    after, before = (forward_prices(curve, horizon, longest_tenor) for curve in (new, old))
    return new.discount(years) / old.discount(years), after / before
