"""The market at the end of year 1, as a few figures, and as the coordinates of a regression."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from assumptions.support.arrays import Floats
from esg.scenarios.credit_paths import SOVEREIGN
from esg.scenarios.paths import INDICES, Scenarios

FACTORS = ("rates", "equity", "property", "credit", "inflation")
TENORS = (1, 2, 5, 10, 20)
_SPREAD_TENOR, _BREAK_EVEN_TENOR, _USUAL_RATING = 5, 10, "BBB"
STILL = 1e-9  # a figure with a smaller standard deviation moves by rounding alone
_LEAST_SHARE, _MOST_EXPLAINED, _SAMPLE = 1e-5, 0.9, 8192


class Move(NamedTuple):
    """A figure of the year: the risk factor that it belongs to, its kind, and its tenor or rating.

    Rates, spreads and break-evens are changes over the year, and growth is a logarithm.
    """

    factor: str
    kind: str
    label: str = ""


class MarketState(NamedTuple):
    """`values[scenario, move]`, and each scenario's deflator at the end of the year."""

    moves: tuple[Move, ...]
    values: Floats
    deflator: Floats

    @staticmethod
    def joined(parts: Sequence[MarketState]) -> MarketState:
        values, deflator = zip(*(part[1:] for part in parts), strict=True)
        return MarketState(parts[0].moves, np.vstack(values), np.concatenate(deflator))

    @property
    def factors(self) -> list[str]:
        """Those that move."""
        moving = self.values[:_SAMPLE].std(axis=0) > STILL
        found = {move.factor for move, moves in zip(self.moves, moving, strict=True) if moves}
        return [name for name in FACTORS if name in found]

    def with_move(self, move: Move, values: Floats) -> MarketState:
        return MarketState(
            (*self.moves, move), np.column_stack([self.values, values]), self.deflator
        )


def yield_changes(prices: Floats) -> dict[int, Floats]:
    """By tenor, from `prices[scenario, year end, tenor]`."""
    return {
        tenor: np.log(prices[:, 0, tenor] / prices[:, 1, tenor]) / tenor
        for tenor in TENORS
        if tenor < prices.shape[2] and np.isfinite(prices[0, :2, tenor]).all()
    }


def observe(paths: Scenarios, own_risk: Collection[str]) -> MarketState:
    """An index that is not in `own_risk` follows rates, and counts with them."""
    rates = yield_changes(paths.zero_coupon)
    found = {Move("rates", "rate", str(tenor)): change for tenor, change in rates.items()}
    for name in INDICES:
        move = Move(name, "growth", name) if name in own_risk else Move("rates", "follower", name)
        found[move] = np.log(paths.indices[name][:, 1])
    if credit := paths.credit:
        ratings, tenor = credit.forward.ratings, min(_SPREAD_TENOR, max(rates, default=1))
        rated = [name for name in ratings if name != SOVEREIGN]
        usual = _USUAL_RATING if _USUAL_RATING in rated else rated[len(rated) // 2]
        for name in dict.fromkeys([usual, rated[0], ratings[-1]]):
            prices = credit.relative_prices[:, :2, ratings.index(name), tenor]
            kind = "spread" if name in (usual, SOVEREIGN) else "other spread"
            found[Move("credit", kind, name)] = np.log(prices[:, 0] / prices[:, 1]) / tenor
        found[Move("credit", "defaults")] = credit.transitions[:, 0, ratings.index(usual), -1]
    if inflation := paths.inflation:
        found[Move("inflation", "growth", "prices")] = np.log(inflation.index[:, 1])
        real = yield_changes(inflation.real_zero_coupon)
        for tenor in [each for each in real if each in rates and each <= _BREAK_EVEN_TENOR][-1:]:
            found[Move("inflation", "break_even", str(tenor))] = rates[tenor] - real[tenor]
    values = np.column_stack(list(found.values()))
    return MarketState(tuple(found), values, paths.deflator[:, 1].copy())


@dataclass(frozen=True)
class Coordinates:
    """The principal components of each factor's moves, with a mean of 0 and a variance of 1."""

    centre: Floats
    mixing: Floats
    factors: tuple[str, ...]

    @staticmethod
    def of(state: MarketState) -> Coordinates:
        centre = state.values.mean(axis=0)
        sample = state.values[:_SAMPLE] - centre
        spread, mixing, factors = sample.std(axis=0), [], []
        for factor in state.factors:
            own = np.array([move.factor == factor for move in state.moves]) & (spread > STILL)
            for direction in _components(sample[:, own] / spread[own]):
                mixing.append(np.zeros(len(centre)))
                mixing[-1][own] = direction / spread[own]
                factors.append(factor)
        return Coordinates(centre, np.reshape(mixing, (-1, len(centre))), tuple(factors))

    def __call__(self, state: MarketState) -> Floats:
        """Shaped (coordinate, scenario)."""
        return self.mixing @ (state.values - self.centre).T


def _components(standard: Floats) -> list[Floats]:
    """Those that add something: a curve of one factor bends, and so seems to have a second."""
    sizes, directions = np.linalg.eigh(standard.T @ standard / len(standard))
    kept: list[Floats] = []
    for size, direction in zip(sizes[::-1], directions.T[::-1], strict=True):
        if size < _LEAST_SHARE * sizes[-1]:
            break
        known = [np.ones(len(standard)), *(standard @ each for each in kept)]
        terms = np.column_stack([a * b for i, a in enumerate(known) for b in known[i:]])
        own = standard @ direction / np.sqrt(size)
        explained = terms @ np.linalg.lstsq(terms, own)[0]
        if explained.var() < _MOST_EXPLAINED:
            kept.append(direction / np.sqrt(size))
    return kept
