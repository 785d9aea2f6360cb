"""Scenarios held in memory, as a source like any other."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from assumptions.arrays import Floats
from assumptions.errors import InputError
from esg.curves.curve import Curve
from esg.provenance import Provenance
from esg.scenarios import BLOCK_SIZE, Measure, Scenarios, ScenarioSource, block_count

MOST_VALUES = 250_000_000  # 2 GB in memory


@dataclass(frozen=True)
class StoredScenarios:
    """A `ScenarioSource` over the paths of the file `label`, made on `curve`."""

    label: str
    paths: Scenarios
    provenance: Provenance
    curve: Curve
    is_martingale: bool = False

    @property
    def count(self) -> int:
        return self.paths.count

    @property
    def measure(self) -> Measure:
        return self.provenance.measure

    @property
    def group_size(self) -> int:
        return self.provenance.group_size

    @property
    def longest_tenor(self) -> int:
        return int(self.paths.zero_coupon.shape[2]) - 1

    @cached_property
    def is_random(self) -> bool:
        series = [self.paths.deflator, self.paths.zero_coupon[..., 1], *self.paths.indices.values()]
        return any(np.nanmax(np.abs(values - values[0])) > 0 for values in series)

    def first(self, count: int) -> StoredScenarios:
        return replace(self, paths=_mapped(self.paths, lambda values: values[:count]))

    def block(self, number: int, horizon: int, longest_tenor: int) -> Scenarios:
        if horizon > self.paths.horizon:
            fault = f"its scenarios end at year {self.paths.horizon}, and the horizon is {horizon}"
            raise InputError(self.label, fault, "Shorten the horizon, or give longer scenarios.")
        if longest_tenor > self.longest_tenor:
            fault = f"its curves end at {self.longest_tenor} years, and {longest_tenor} are needed"
            mend = f"Give scenarios with that maturity: euroalm scenarios --tenor {longest_tenor}."
            raise InputError(self.label, fault, mend)
        rows, dates = slice(number * BLOCK_SIZE, (number + 1) * BLOCK_SIZE), slice(horizon + 1)
        return Scenarios(
            self.paths.deflator[rows, dates].copy(),
            self.paths.zero_coupon[rows, dates, : longest_tenor + 1].copy(),
            {name: index[rows, dates].copy() for name, index in self.paths.indices.items()},
            {name: driver[rows, :horizon].copy() for name, driver in self.paths.drivers.items()},
        )


def refuse_too_many(place: str, scenarios: int, horizon: int, longest_tenor: int) -> None:
    values = scenarios * (horizon + 1) * (longest_tenor + 1)
    if values > MOST_VALUES:
        fault = f"{values:,} bond prices are more than the {MOST_VALUES:,} that a file may hold"
        raise InputError(place, fault, "Use fewer scenarios, years or maturities.")


def gather(
    source: ScenarioSource,
    horizon: int,
    longest_tenor: int,
    progress: Callable[[int, int], None] | None = None,
) -> Scenarios:
    """Every scenario of `source` at once."""
    refuse_too_many("run.scenarios", source.count, horizon, longest_tenor)
    first = source.block(0, horizon, longest_tenor)
    whole = _mapped(first, lambda values: np.empty((source.count, *values.shape[1:])))
    for number in range(block_count(source.count)):
        block = source.block(number, horizon, longest_tenor) if number else first
        for target, values in zip(_arrays(whole), _arrays(block), strict=True):
            target[number * BLOCK_SIZE :][: block.count] = values
        if progress:
            progress(number + 1, block_count(source.count))
    return whole


def _arrays(paths: Scenarios) -> list[Floats]:
    return [paths.deflator, paths.zero_coupon, *paths.indices.values(), *paths.drivers.values()]


def _mapped(paths: Scenarios, change: Callable[[Floats], Floats]) -> Scenarios:
    return Scenarios(
        change(paths.deflator),
        change(paths.zero_coupon),
        {name: change(index) for name, index in paths.indices.items()},
        {name: change(driver) for name, driver in paths.drivers.items()},
    )
