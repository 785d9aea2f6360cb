"""A first year under P, followed by years under Q.

Every model is a function of its normals. So a path goes on from a given first year if it is drawn
under Q with that year's normals pinned. They must be the normals that lead *under Q* to the market
that P drew, and P need not be a shift of them: it changes the transition of a square-root rate, and
`[real_world.overrides]` may change a model. They are therefore solved for. Indices need none of
that, as their level does not act on their later returns: they are scaled. Variances and jumps have
the same law under both measures, and keep their normals.
"""

from __future__ import annotations

import zlib
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np
from scipy import special

from alm.outlook.capital.later_paths import HEDGE_TENOR
from alm.outlook.capital.market_state import TENORS, MarketState, Move, observe, yield_changes
from assumptions.support.arrays import Floats, Integers
from esg.generator.economy import Economy
from esg.indices.heston import Heston
from esg.rates.market_model.lmm_plus import LiborMarketModelPlus
from esg.sampling.draws import Draws
from esg.scenarios.paths import BLOCK_SIZE, Measure, Scenarios

# By stream of random numbers, a year's normals, shaped (scenario, normal).
Normals = Mapping[str, Floats]
_PRICES = "prices"
_NUDGE, _LONGEST_STEP, _SOLVED, _MOST_STEPS = 1e-4, 1.0, 1e-7, 60


@dataclass(frozen=True)
class _Pinned(Draws):
    """Draws whose first year is given. Later years are drawn, or else are all `later`."""

    first: Normals = field(default_factory=dict)
    later: Normals | None = None

    def normals(self, factor: str, per_year: int = 1) -> Floats:
        found = np.zeros((self.count, self.horizon, per_year))
        found[:, 0] = self.first[factor][:, :per_year]
        if self.later is not None:
            found[:, 1:, 0] = self.later.get(factor, 0.0)
        elif self.horizon > 1:
            keys = self.seed, self.block, self.count, self.horizon - 1
            found[:, 1:] = Draws(*keys, "sobol", self.group_size).normals(factor, per_year)
        return found


@dataclass(frozen=True)
class _Listed(Draws):
    """Draws of zero, which note the streams that the models ask for."""

    widths: dict[str, int] = field(default_factory=dict)

    def normals(self, factor: str, per_year: int = 1) -> Floats:
        self.widths[factor] = max(self.widths.get(factor, 0), per_year)
        return np.zeros((self.count, self.horizon, per_year))


def _one_year(normals: Normals, count: int) -> Draws:
    return _Pinned(0, 0, count, 1, first=normals)


class Starts(NamedTuple):
    """First years as Q needs them: its normals, and the level that each index must reach.

    `curve_gaps` is by how much each one's rates miss those that P drew.
    """

    normals: Normals
    levels: Mapping[str, Floats]
    curve_gaps: Floats


@dataclass(frozen=True)
class FirstYear:
    """`real` draws year 1 under P, and `neutral` values what follows."""

    real: Economy
    neutral: Economy
    widths: Mapping[str, int]
    tenor: int

    @staticmethod
    def of(real: Economy, neutral: Economy) -> FirstYear:
        listed = _Listed(0, 0, 1, 1)
        real.simulate(listed, 1, "P")
        neutral.simulate(listed, 1, "Q")
        reach = min(each.curve.last_maturity for each in (real, neutral)) - 1
        return FirstYear(real, neutral, listed.widths, int(max(min(TENORS[-1], reach), 1)))

    def draw(self, seed: int, batch: int, count: int, rows: Integers | None = None) -> Normals:
        """A Latin hypercube of `count` first years, or some of its rows."""
        found = {}
        for name, width in self.widths.items():
            key = np.random.SeedSequence(seed, spawn_key=(zlib.crc32(name.encode()), batch))
            generator = np.random.default_rng(key)
            cells = np.array([generator.permutation(count) for _ in range(width)])
            within = (generator.integers(2**32, size=cells.shape) + 0.5) / 2**32  # never 0 or 1
            ranks = (cells + within).T / count
            found[name] = special.ndtri(ranks if rows is None else ranks[rows])
        return found

    def state(self, normals: Normals, count: int, measure: Measure = "P") -> MarketState:
        economy = self.real if measure == "P" else self.neutral
        paths = economy.simulate(_one_year(normals, count), self.tenor, measure)
        state = observe(paths, self.real.random_indices)
        for factor, volatility in self._volatilities(normals, count).items():
            state = state.with_move(Move(factor, "volatility"), volatility)
        return state

    def _volatilities(self, normals: Normals, count: int) -> dict[str, Floats]:
        """A random variance shows in no price of year 1. It shows in how far year 2 can move."""
        market = replace(self.neutral, credit=None, inflation=None, sovereign=None)
        hidden = [name for name, model in market.indices.items() if isinstance(model, Heston)]
        hidden += ["rates"] * (isinstance(market.rates, LiborMarketModelPlus) and self.tenor > 1)
        if not hidden:
            return {}

        def after(push: float) -> dict[str, Floats]:
            later = dict.fromkeys(hidden, np.array(push))
            draws = _Pinned(0, 0, count, 2, first=normals, later=later)
            paths = market.simulate(draws, self.tenor // 2, "Q")
            prices = {name: index[:, 2] for name, index in paths.indices.items()}
            return prices | {"rates": paths.zero_coupon[:, 2, -1]}

        up, down = after(1.0), after(-1.0)
        return {name: np.log(up[name] / down[name]) for name in hidden}

    def starts(self, normals: Normals, count: int) -> Starts:
        """The same first years, for paths that go on under Q."""
        drawn = self.real.simulate(_one_year(normals, count), self.tenor, "P")
        found, gaps = dict(normals), np.zeros(count)
        if self.neutral.rates.is_random:
            found["rates"], gaps = self._rate_normals(normals, drawn.zero_coupon)
        elif self.real.rates.is_random:
            gaps = np.abs(_yields(drawn.zero_coupon) - self._yields_under_q(found, count)).max(1)
        levels = {name: index[:, 1] for name, index in drawn.indices.items()}
        if drawn.inflation:
            levels[_PRICES] = drawn.inflation.index[:, 1]
        return Starts(found | self._cycle_normals(found, drawn), levels, gaps)

    def _yields_under_q(self, normals: Normals, count: int) -> Floats:
        paths = self.neutral.rates.simulate(_one_year(normals, count), self.tenor, 0.0)
        return _yields(paths.zero_coupon)

    def _rate_normals(self, normals: Normals, prices: Floats) -> tuple[Floats, Floats]:
        """Gauss and Newton's method, on every scenario at once, from P's own normals."""
        wanted, solved = _yields(prices), normals["rates"].copy()
        rows, gaps = np.arange(len(solved)), np.zeros(len(solved))
        for _ in range(_MOST_STEPS):
            others = {name: each[rows] for name, each in normals.items()}
            nudges = _NUDGE * np.eye(solved.shape[1] + 1, solved.shape[1], k=-1)
            here, *nudged = (
                self._yields_under_q(others | {"rates": solved[rows] + nudge}, len(rows))
                for nudge in nudges
            )
            slopes, missing = (np.stack(nudged, -1) - here[..., None]) / _NUDGE, wanted[rows] - here
            steps = np.einsum("snt,st->sn", np.linalg.pinv(slopes, rcond=1e-5), missing)
            lengths, gaps[rows] = np.linalg.norm(steps, axis=1), np.abs(missing).max(axis=1)
            solved[rows] += steps / np.maximum(lengths / _LONGEST_STEP, 1)[:, None]
            if not len(rows := rows[lengths > _SOLVED]):
                break
        return solved, gaps

    def _cycle_normals(self, normals: Normals, drawn: Scenarios) -> dict[str, Floats]:
        """Those that give credit and inflation the drivers that they had under P."""
        order = self.neutral.drivers
        names = [name for name in order if name not in ("rates", *self.neutral.random_indices)]
        if not names:
            return {}
        drivers = self.neutral.simulate(_one_year(normals, drawn.count), 1, "Q").drivers
        lacking = np.array([drawn.drivers[name][:, 0] - drivers[name][:, 0] for name in names])
        own = self.neutral.correlation.loadings(order)[-len(names) :, -len(names) :]
        shifts = np.einsum("nd,ds->ns", np.linalg.pinv(own), lacking)
        return {name: normals[name] + x[:, None] for name, x in zip(names, shifts, strict=True)}


def _yields(prices: Floats) -> Floats:
    return np.column_stack(list(yield_changes(prices).values()))


@dataclass(frozen=True)
class Continued:
    """`inner` paths under Q after each of the `starts` in turn, in Sobol sets of `set_size`."""

    economy: Economy
    starts: Starts
    inner: int
    set_size: int
    seed: int

    def __call__(self, number: int, horizon: int, longest_tenor: int) -> Scenarios:
        normals, levels, gaps = self.starts
        last = min((number + 1) * BLOCK_SIZE, len(gaps) * self.inner)
        rows = np.arange(number * BLOCK_SIZE, last) // self.inner
        first = {name: each[rows] for name, each in normals.items()}
        draws = _Pinned(self.seed, number, len(rows), horizon, "sobol", self.set_size, first=first)
        hedge = int(min(HEDGE_TENOR, self.economy.curve.last_maturity - horizon))
        paths = self.economy.simulate(draws, max(longest_tenor, hedge), "Q")

        def scaled(name: str, index: Floats) -> Floats:
            return np.hstack(
                [index[:, :1], index[:, 1:] * (levels[name][rows] / index[:, 1])[:, None]]
            )

        if inflation := paths.inflation:
            inflation = replace(inflation, index=scaled(_PRICES, inflation.index))
        indices = {name: scaled(name, index) for name, index in paths.indices.items()}
        return replace(paths, indices=indices, inflation=inflation)
