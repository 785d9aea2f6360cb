"""Random numbers, keyed by seed, risk factor and scenario block, never by worker."""

from __future__ import annotations

import zlib
from dataclasses import dataclass

import numpy as np

from assumptions.arrays import Floats
from esg.scenarios import BLOCK_SIZE


@dataclass(frozen=True)
class Draws:
    """The independent standard normals of one block of scenarios.

    Every model is a function of these alone, with no rejection sampling, so that a run with other
    parameters, another curve or another measure moves on common random numbers.
    """

    seed: int
    block: int
    count: int
    horizon: int

    def normals(self, factor: str, per_year: int = 1) -> Floats:
        """Shaped (scenario, year, `per_year`). More scenarios or years leave earlier ones alone."""
        key = np.random.SeedSequence(self.seed, spawn_key=(zlib.crc32(factor.encode()), self.block))
        generator = np.random.Generator(np.random.PCG64(key))
        drawn = generator.standard_normal((self.horizon, per_year, BLOCK_SIZE))
        return drawn.transpose(2, 0, 1)[: self.count]


def accumulate(steps: Floats) -> Floats:
    """Running sums over the years, with a first column of zeros for the valuation date."""
    sums = np.zeros((steps.shape[0], steps.shape[1] + 1))
    np.cumsum(steps, axis=1, out=sums[:, 1:])
    return sums
