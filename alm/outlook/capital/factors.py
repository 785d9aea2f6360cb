"""Each risk factor's part in the capital, and the scenario at the quantile."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from alm.outlook.capital.distribution import Sample
from alm.outlook.capital.market_state import STILL, Move
from alm.outlook.capital.noisy import Noisy
from alm.outlook.capital.one_year import OneYear, Supply
from assumptions.support.arrays import Floats
from assumptions.support.notices import Notice
from esg.scenarios.credit_paths import SOVEREIGN

_TOLD_TENORS = ("1", "10")
_WIDER, _SOME = 1.15, 0.15


class FactorPart(NamedTuple):
    """What one risk factor costs, by the proxy, in today's euros.

    Attributes:
        factor: "rates", "equity", "property", "credit" or "inflation".
        part: Its part of the loss in the scenarios at the quantile. A loss that needs several
            factors is shared equally between them, which is Shapley's rule.
        part_error: The standard error of `part`.
        alone: The loss at the same level if no other factor left its mean.
        alone_error: The standard error of `alone`.
    """

    factor: str
    part: float
    part_error: float
    alone: float
    alone_error: float


def factor_parts(year: OneYear, supply: Supply, level: float, discount: float) -> list[FactorPart]:
    proxy, factors, found = year.proxy, supply.coordinates.factors, []
    near = supply.points[:, year.by_proxy.near(level)]
    involved = [{factors[coordinate] for coordinate in term.coordinates} for term in proxy.terms]
    for factor in dict.fromkeys(factors):
        shares = np.array([(factor in each) / max(len(each), 1) for each in involved])
        own = proxy(near, shares)
        spread = Noisy(0.0, {"outer": (own - own.mean()) / len(own)})
        part = (proxy.mix(shares * proxy.term_means(near)) + spread) * -discount

        only = (shares == 1).astype(float)
        apart = Sample(proxy(supply.points, only), year.by_proxy.estimator)
        fit = proxy.mix(only * proxy.term_means(supply.points[:, apart.near(level)]))
        alone = (apart.quantile(level) + Noisy(0.0, fit.scores)) * -discount
        found.append(
            FactorPart(factor, part.value + 0.0, part.error, alone.value + 0.0, alone.error)
        )
    return found


def scenario_at(year: OneYear, supply: Supply, level: float) -> tuple[dict[str, float], Notice]:
    """The mean of the scenarios around the quantile: its figures by name, and in words."""
    state, figures, clauses = supply.outer.state, {}, []
    near, both_ways = state.values[year.by_proxy.near(level)].T, None
    for move, own, spread in zip(state.moves, near, state.values.std(axis=0), strict=True):
        if spread > STILL and (told := _told(move, float(own.mean()))):
            figures[told[0]] = told[1]
            clauses.append(told[2])
            if move.kind == "rate":
                both_ways = _both_ways(move, own, spread)
    if not clauses:
        return figures, Notice("capital.scenario.still")
    sentence = Notice("capital.scenario.sentence", clauses=clauses)
    return figures, Notice(
        "capital.scenario.two", parts=[sentence, both_ways]
    ) if both_ways else sentence


def _both_ways(move: Move, changes: Floats, usual: float) -> Notice | None:
    """Where a rise and a fall in rates both hurt, their mean says little."""
    rises = changes > 0
    if changes.std() < _WIDER * usual or not _SOME < rises.mean() < 1 - _SOME:
        return None
    sizes = {"up": changes[rises].mean() * 1e4, "down": changes[~rises].mean() * -1e4}
    subject = Notice("capital.scenario.rate", tenor=int(move.label))
    return Notice("capital.scenario.both_ways", subject=subject, share=rises.mean(), **sizes)


def _told(move: Move, mean: float) -> tuple[str, float, Notice] | None:
    """The figure's name, its value and its words; None for one that only serves the regression."""
    _, kind, label = move
    way = "up" if mean > 0 else "down"
    if kind == "growth":
        growth = math.expm1(mean)
        words = Notice(f"capital.scenario.{label}_{way}", size=abs(growth))
        return "inflation" if label == "prices" else f"{label}_return", growth, words
    if kind == "spread":
        name = "sovereign_spread_change" if label == SOVEREIGN else "spread_change"
        subject = Notice(f"capital.scenario.{name}", rating=label)
    elif kind == "break_even" or (kind == "rate" and label in _TOLD_TENORS):
        name, subject = (
            f"{kind}_change_{label}y",
            Notice(f"capital.scenario.{kind}", tenor=int(label)),
        )
    else:
        return None
    return name, mean, Notice(f"capital.scenario.{way}", subject=subject, size=abs(mean) * 1e4)
