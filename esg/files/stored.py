"""Scenarios held in memory, as a source like any other."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from assumptions.support.arrays import Floats, Integers
from assumptions.support.errors import InputError
from assumptions.support.memory import require_memory
from esg.curves.curve import Curve
from esg.generator.provenance import Provenance
from esg.scenarios.paths import (
    BLOCK_SIZE,
    BlockMap,
    Measure,
    Scenarios,
    ScenarioSource,
    blocks_of,
    one_by_one,
)

MOST_VALUES = 250_000_000  # 2 GB in memory
_COPIES = 2  # the arrays, and the columns of the file


@dataclass(frozen=True)
class StoredScenarios:
    """A `ScenarioSource` over the paths of the file `label`, made on `curve`.

    `found_groups` numbers each scenario's pair or set, where the file shows some and states none.
    """

    label: str
    paths: Scenarios
    provenance: Provenance
    curve: Curve
    is_martingale: bool = False
    found_groups: Integers | None = None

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
        series += [self.paths.credit.transitions] if self.paths.credit else []
        series += [self.paths.inflation.index] if self.paths.inflation else []
        return any(np.nanmax(np.abs(values - values[0])) > 0 for values in series)

    def first(self, count: int) -> StoredScenarios:
        groups = None if self.found_groups is None else self.found_groups[:count]
        paths = self.paths.map_arrays(lambda values: values[:count])
        return replace(self, paths=paths, found_groups=groups)

    def block(self, number: int, horizon: int, longest_tenor: int) -> Scenarios:
        if horizon > self.paths.horizon:
            raise InputError.of(
                self.label, "stored.too_short", last=self.paths.horizon, horizon=horizon
            )
        if longest_tenor > self.longest_tenor:
            reach = {"last": self.longest_tenor, "needed": longest_tenor}
            raise InputError.of(self.label, "stored.curves_too_short", **reach)
        rows = slice(number * BLOCK_SIZE, (number + 1) * BLOCK_SIZE)

        def cut(values: Floats) -> Floats:
            """Series by year end and series by year both lose the same last years."""
            return values[rows, : values.shape[1] - (self.paths.horizon - horizon)]

        paths, tenors = self.paths.map_arrays(cut), (..., slice(longest_tenor + 1))
        credit, inflation = paths.credit, paths.inflation
        if credit:
            credit = replace(credit, relative_prices=credit.relative_prices[tenors])
        if inflation:
            inflation = replace(inflation, real_zero_coupon=inflation.real_zero_coupon[tenors])
        prices = paths.zero_coupon[tenors]
        paths = replace(paths, zero_coupon=prices, credit=credit, inflation=inflation)
        return paths.map_arrays(lambda values: values.copy())


def refuse_too_many(
    place: str, scenarios: int, horizon: int, longest_tenor: int, curves: int = 1
) -> None:
    values = scenarios * (horizon + 1) * (longest_tenor + 1) * curves
    if values > MOST_VALUES:
        raise InputError.of(place, "stored.too_large", values=values, most=MOST_VALUES)
    require_memory(_COPIES * 8 * values, place)


def gather(
    source: ScenarioSource,
    horizon: int,
    longest_tenor: int,
    spread: BlockMap = one_by_one,
) -> Scenarios:
    """Every scenario of `source` at once."""
    first = source.block(0, horizon, longest_tenor)
    curves = 1 + bool(first.inflation) + (len(first.credit.forward.ratings) if first.credit else 0)
    refuse_too_many("run.scenarios", source.count, horizon, longest_tenor, curves)
    whole = first.map_arrays(lambda values: np.empty((source.count, *values.shape[1:])))
    for number, block in enumerate(blocks_of(source, horizon, longest_tenor, spread)):
        for target, values in zip(whole.arrays(), block.arrays(), strict=True):
            target[number * BLOCK_SIZE :][: block.count] = values
    return whole
