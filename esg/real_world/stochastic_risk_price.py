"""A price of rate risk that moves (Dastarac and Sauveplane, 6.3), for any rate model."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Annotated, Any, Self, cast

import numpy as np
from pydantic import model_validator

from assumptions.support.arrays import Floats
from assumptions.support.errors import InputError
from assumptions.support.ranges import Range
from assumptions.support.sections import Section
from esg.rates.model import RateModel, RatePaths
from esg.sampling.draws import Draws, accumulate

SHARPE_RATIO = Range(-2, 2, fraction=True)
_PROBE = 0.5


class StochasticRiskPrice(Section):
    """d|l| = a (|level| - |l|) dt + sigma sqrt(|l|) dW, with the sign of the level and W apart.

    l is the return per unit of rate risk: where it is negative, bonds earn a premium. It is held
    through each year, and moves the model's normals along the line that moves the short rate most.
    """

    long_run_level: Annotated[float, SHARPE_RATIO]
    """The return per unit of risk in the long run. The process keeps its sign."""
    mean_reversion: Annotated[float, Range(0, 10, above_low=True)]
    """Its speed, a year."""
    volatility: Annotated[float, Range(0, 2, fraction=True)]
    """The volatility of its square-root process."""
    initial_value: Annotated[float, SHARPE_RATIO] | None = None
    """Its value today; `long_run_level` if absent."""

    @model_validator(mode="after")
    def _keeps_one_sign(self) -> Self:
        if not self.long_run_level:
            raise InputError.of("long_run_level", "real_world.no_sign")
        if self.long_run_level * (self.initial_value or 0) < 0:
            raise InputError.of("initial_value", "real_world.other_sign")
        return self

    def by_year(self, draws: Draws) -> Floats:
        """The price in force in each year of each scenario. Its law is the same under P and Q."""
        level, speed = abs(self.long_run_level), self.mean_reversion
        start = level if self.initial_value is None else abs(self.initial_value)
        if self.volatility**2:
            from esg.rates.square_root.process import SquareRoot

            process = SquareRoot(speed, speed * level, self.volatility)
            size = process.simulate(start, 1.0, draws.normals("risk price", 2))[:, :-1]
        else:
            fading = np.exp(-speed * np.arange(draws.horizon))
            size = np.tile(level + (start - level) * fading, (draws.count, 1))
        return math.copysign(1, self.long_run_level) * size

    def simulate(
        self, rates: RateModel, draws: Draws, longest_tenor: int, shifted: bool
    ) -> tuple[RatePaths, Floats]:
        """Paths under P if `shifted`, or else under Q, and ln dQ/dP along them."""
        prices, slopes = self.by_year(draws), _innovation_slopes(rates, draws)
        steepness = np.sqrt(sum((slope**2).sum(axis=-1) for slope in slopes.values()))
        drawn, along = {}, np.zeros_like(prices)
        for stream, slope in slopes.items():
            direction = slope / steepness[:, None]
            drawn[stream] = draws.normals(*stream) + shifted * prices[..., None] * direction
            along += (drawn[stream] * direction).sum(axis=-1)
        paths = rates.simulate(_given(draws, draws.count, drawn.__getitem__), longest_tenor, 0.0)
        if shifted and (neutral := paths.innovation):
            # Exact for a normal innovation. Otherwise it bends an index's premium, never its price.
            moved = replace(
                neutral,
                drawn_cumulant=lambda u: neutral.risk_neutral_cumulant(u) + u * prices * steepness,
            )
            paths = replace(paths, innovation=moved)
        return paths, accumulate(prices * (prices / 2 - along))


Stream = tuple[str, int]


@dataclass(frozen=True)
class _GivenDraws:
    """Stands in for `Draws`, with normals of the caller's choosing."""

    original: Draws
    count: int
    find: Callable[[Stream], Floats]

    def normals(self, factor: str, per_year: int = 1) -> Floats:
        return self.find((factor, per_year))

    def __getattr__(self, name: str) -> Any:
        return getattr(self.original, name)


def _given(draws: Draws, count: int, find: Callable[[Stream], Floats]) -> Draws:
    return cast(Draws, _GivenDraws(draws, count, find))


def _innovation_slopes(rates: RateModel, draws: Draws) -> dict[Stream, Floats]:
    """How each of a year's normals moves the short rate's innovation, shaped (year, normal)."""
    widths: dict[Stream, int] = {}

    def note(stream: Stream) -> Floats:
        return np.zeros((1, draws.horizon, widths.setdefault(stream, stream[1])))

    rates.simulate(_given(draws, 1, note), 1, 0.0)
    total, cuts = sum(widths.values()), np.cumsum(list(widths.values()))[:-1]
    # One pair of paths for each normal. Signs alternate by year, so that paths stay central.
    nudges = _PROBE * (-1.0) ** np.arange(draws.horizon)
    probes = np.vstack([np.eye(total), -np.eye(total)])[:, None, :] * nudges[:, None]
    by_stream = dict(zip(widths, np.split(probes, cuts, axis=-1), strict=True))
    innovation = rates.simulate(_given(draws, 2 * total, by_stream.__getitem__), 1, 0.0).innovation
    assert innovation is not None
    slopes = (innovation.values[:total] - innovation.values[total:]) / (2 * nudges)
    return dict(zip(widths, np.split(slopes.T, cuts, axis=-1), strict=True))
