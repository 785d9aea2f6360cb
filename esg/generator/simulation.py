"""Scenarios generated on demand from an economy."""

from __future__ import annotations

from dataclasses import dataclass

from esg.curves.curve import Curve
from esg.generator.economy import Economy
from esg.sampling.draws import Draws, Sampling, group_size
from esg.scenarios.paths import BLOCK_SIZE, Measure, Scenarios


@dataclass(frozen=True)
class Simulation:
    """A `ScenarioSource`. Two that differ only in economy or measure share their random numbers."""

    economy: Economy
    count: int
    seed: int = 1
    measure: Measure = "Q"
    sampling: Sampling = "plain"

    @property
    def curve(self) -> Curve:
        return self.economy.curve

    @property
    def group_size(self) -> int:
        return group_size(self.sampling, self.count)

    @property
    def is_random(self) -> bool:
        return self.economy.is_random

    @property
    def is_martingale(self) -> bool:
        return True

    def block(self, number: int, horizon: int, longest_tenor: int) -> Scenarios:
        size = min(BLOCK_SIZE, self.count - number * BLOCK_SIZE)
        draws = Draws(self.seed, number, size, horizon, self.sampling, self.group_size)
        return self.economy.simulate(draws, longest_tenor, self.measure)
