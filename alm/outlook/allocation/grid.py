"""The weights to try, and a fund that is traded to them."""

from __future__ import annotations

import math
from collections.abc import Collection, Mapping
from itertools import product
from typing import NamedTuple

import numpy as np

from alm.fund.fund import Fund
from alm.fund.segregated import AnyFund
from assumptions.investment import Allocation
from assumptions.support.errors import InputError
from assumptions.support.notices import Notice

Bounds = Mapping[str, tuple[float, float]]
_STEPS, _LATER_STEPS, _MOST_ALLOCATIONS = 5, 3, 1000
_DIGITS = 10
# The default grid goes to twice today's weight, and at least this far.
_LEAST_REACH = {"equity": 0.2, "property": 0.1}


class Weights(NamedTuple):
    """Shares of the fund's market value. Bond funds count as bonds."""

    bond: float
    equity: float
    property: float
    cash: float

    def towards(self, other: Weights, share: float) -> Weights:
        return Weights(
            *(round(a + share * (b - a), _DIGITS) for a, b in zip(self, other, strict=True))
        )

    def in_words(self) -> Notice:
        held = [
            Notice("allocate.weight", name=Notice(f"common.name.{name}"), weight=weight)
            for name, weight in self._asdict().items()
            if weight
        ]
        return Notice("allocate.weights", weights=held)


def traded_to(fund: AnyFund, weights: Weights) -> AnyFund:
    """The fund, or each segregated fund, with these targets from the valuation date on."""
    target = Allocation(**weights._asdict())
    keys = {"allocation": target, "allocation_by_year": (), "trade_at_opening": True}

    def traded(_: str, member: Fund) -> Fund:
        investment = member.settings.investment.model_copy(update=keys)
        return member.with_settings(member.settings.model_copy(update={"investment": investment}))

    return traded("", fund) if isinstance(fund, Fund) else fund.each(traded)


def usual_bounds(centre: Weights, factors: Collection[str], may_buy_bonds: bool) -> Bounds:
    """Each index that has a risk of its own; or else bonds against cash."""
    room = 1 - centre.cash * bool(centre.bond)
    found = {
        name: (0.0, min(round(max(2 * getattr(centre, name), reach), 2), room))
        for name, reach in _LEAST_REACH.items()
        if name in factors
    }
    if found or not may_buy_bonds:
        return found
    return {"bond": (0.0, centre.bond + centre.cash)}


def grid(bounds: Bounds, centre: Weights, steps: int | None) -> list[Weights]:
    """Evenly spaced weights within the bounds. A class with none keeps its weight in `centre`.

    Bonds take what is left. Cash does so where only bonds have bounds, or where neither has any and
    the fund holds no bonds.
    """
    by_cash = "cash" not in bounds and ("bond" in bounds or not centre.bond)
    rest = "cash" if by_cash else "bond"
    varied = [name for name in ("equity", "property", "bond", "cash") if name in bounds]
    axes: dict[str, list[float]] = {}
    for name in varied:
        if name != rest:
            count = steps or (_LATER_STEPS if any(len(x) > 1 for x in axes.values()) else _STEPS)
            axes[name] = np.unique(np.linspace(*bounds[name], count).round(_DIGITS)).tolist()
    if (count := math.prod(map(len, axes.values()))) > _MOST_ALLOCATIONS:
        raise InputError.of(
            "allocate.steps", "allocate.too_many", count=count, most=_MOST_ALLOCATIONS
        )
    found, (least, most) = [], bounds.get(rest, (0.0, 1.0))
    for values in product(*axes.values()):
        weights = centre._asdict() | dict(zip(axes, values, strict=True)) | {rest: 0.0}
        weights[rest] = round(1 - sum(weights.values()), _DIGITS) + 0.0
        if least <= weights[rest] <= most:
            found.append(Weights(**weights))
    if not found:
        raise InputError.of("allocate.bounds", "allocate.empty_bounds")
    return found
