"""One factor for each series, date and maturity, the same on every path.

    D'(t)    = D(t)    x P(0, t)     / mean[D(t)]
    P'(t, m) = P(t, m) x P(0, t + m) / mean[D'(t) P(t, m)]
    S'(t)    = S(t)                  / mean[D'(t) S(t)]

The price index and real bonds are treated as S and P are. Credit spreads and migrations stay.
"""

from __future__ import annotations

from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace

import numpy as np

from assumptions.support.arrays import Floats
from assumptions.support.errors import InputError
from assumptions.support.notices import Notice
from esg.scenarios.names import series_name
from esg.scenarios.paths import (
    Scenarios,
    ScenarioSource,
    blocks_of,
    forward_prices,
    one_by_one,
)
from esg.validation.checks.martingales import PRICE_INDEX
from esg.validation.suite import Adjustment

BONDS = Notice("validation.name.bonds")


@dataclass(frozen=True)
class Factors:
    """What each deflated price is multiplied by, by year end and, for bonds, by maturity.

    `bonds[t, 0]` is the deflator's own factor, and `linked[t, 0]` that of the deflated price index.
    """

    bonds: Floats
    indices: Mapping[str, Floats]
    linked: Floats | None

    def applied(self, paths: Scenarios, held: Collection[str] = ()) -> Scenarios:
        """The adjusted paths. The indices in `held` keep their deflated values, gaps and all."""
        deflator, inflation = self.bonds[:, 0], paths.inflation
        if inflation and self.linked is not None:
            real = inflation.real_zero_coupon * (self.linked / self.linked[:, :1])
            index = inflation.index * (self.linked[:, 0] / deflator)
            inflation = replace(inflation, index=index, real_zero_coupon=real)
        return replace(
            paths,
            deflator=paths.deflator * deflator,
            zero_coupon=paths.zero_coupon * (self.bonds / self.bonds[:, :1]),
            indices={
                name: index * ((1.0 if name in held else self.indices[name]) / deflator)
                for name, index in paths.indices.items()
            },
            inflation=inflation,
        )

    @property
    def sizes(self) -> list[Adjustment]:
        """The largest change to each series itself, as a share of it."""
        deflator = self.bonds[:, :1]
        changes = {series_name("deflator"): deflator, BONDS: self.bonds / deflator}
        changes |= {series_name(k): each[:, None] / deflator for k, each in self.indices.items()}
        if self.linked is not None:
            changes[PRICE_INDEX] = self.linked[:, :1] / deflator
        found = []
        for name, factors in changes.items():
            year, tenor = np.unravel_index(np.abs(factors - 1).argmax(), factors.shape)
            found.append(Adjustment(name, float(factors[year, tenor] - 1), int(year)))
        return found


def find_factors(source: ScenarioSource, horizon: int, longest_tenor: int) -> Factors:
    """From one pass over all the scenarios."""
    sums: dict[str, Floats] = {}
    for paths in blocks_of(source, horizon, longest_tenor, one_by_one):
        deflator = paths.deflator
        prices = {name: deflator * index for name, index in paths.indices.items()}
        prices["bonds"] = deflator[..., None] * paths.zero_coupon
        if inflation := paths.inflation:
            prices["linked"] = (deflator * inflation.index)[..., None] * inflation.real_zero_coupon
        sums = {name: sums.get(name, 0.0) + each.sum(axis=0) for name, each in prices.items()}
    discount = source.curve.discount(np.arange(horizon + 1))
    today = discount[:, None] * forward_prices(source.curve, horizon, longest_tenor)

    def factor(name: str, price: Floats) -> Floats:
        """1 past the curve's end, where there is no price to meet."""
        mean, known = sums[name] / source.count, np.isfinite(price)
        for year, *_ in np.argwhere(known & ~(np.isfinite(mean) & (mean > 0)))[:1]:
            raise InputError.of("run.martingale_adjustment", "validation.no_mean", year=int(year))
        return np.divide(price, mean, out=np.ones(mean.shape), where=known)

    linked = None
    if inflation := paths.inflation:
        forward = inflation.forward
        growth = forward.index[: horizon + 1, None] * forward.growth(horizon, longest_tenor)
        linked = factor("linked", today * growth)
    indices = {name: factor(name, np.ones(horizon + 1)) for name in paths.indices}
    return Factors(factor("bonds", today), indices, linked)
