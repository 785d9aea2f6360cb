"""Random numbers, keyed by seed, risk factor and scenario block, never by worker."""

from __future__ import annotations

import zlib
from dataclasses import dataclass
from typing import Literal

import numpy as np

from assumptions.support.arrays import Floats
from assumptions.support.special import ndtri
from esg.sampling import sobol
from esg.scenarios.paths import BLOCK_SIZE

Sampling = Literal["plain", "antithetic", "sobol"]

# An error bar comes from the spread between groups, so a run is cut into at least this many.
FEWEST_GROUPS = 16

# The Sobol coordinates of the first principal components of a factor's n-th normal. The lowest
# are the most evenly spread, and go to what moves a fund most. The rest is a Latin hypercube.
_COORDINATES = {
    ("rates", 0): (0, 1, 2, 4, 6, 8, 11, 14, 17, 20, 23, 26),
    ("equity", 0): (3, 5, 9, 12, 15, 18, 21, 24, 27),
    ("rates", 1): (7, 13, 19, 25, 29, 31),
    ("property", 0): (10, 16, 22, 28, 30),
}


def group_size(sampling: Sampling, scenarios: int) -> int:
    """How many scenarios in a row depend on each other, in a run of `scenarios`."""
    size = {"plain": 1, "antithetic": 2, "sobol": BLOCK_SIZE}[sampling]
    while size > 1 and scenarios <= size * (FEWEST_GROUPS - 1):
        size //= 2
    return size


@dataclass(frozen=True)
class Draws:
    """The standard normals of one block of scenarios, independent within a scenario.

    Every model is a function of these alone, with no rejection sampling, so that a run with other
    parameters, another curve or another measure moves on common random numbers.
    """

    seed: int
    block: int
    count: int
    horizon: int
    sampling: Sampling = "plain"
    group_size: int = 1

    def normals(self, factor: str, per_year: int = 1) -> Floats:
        """A risk factor's standard normals, shaped (scenario, year, `per_year`).

        Within a year, a model should take the first for what matters most: Sobol sampling spreads
        them best. Under the other samplings, adding scenarios or years changes no earlier draw.
        """
        key = np.random.SeedSequence(self.seed, spawn_key=(zlib.crc32(factor.encode()), self.block))
        generator = np.random.Generator(np.random.PCG64(key))
        if self.sampling == "sobol" and self.group_size > 1:
            return self._sobol_steps(generator, factor, per_year).transpose(2, 1, 0)
        drawn = generator.standard_normal((self.horizon, per_year, BLOCK_SIZE))
        if self.group_size > 1:
            drawn[..., 1::2] = -drawn[..., ::2]
        return drawn.transpose(2, 0, 1)[: self.count]

    def _sobol_steps(self, generator: np.random.Generator, factor: str, per_year: int) -> Floats:
        """Shaped (normal, year, scenario)."""
        from esg.sampling.rotation import add_product

        steps = np.zeros((per_year, self.horizon, self.count))
        for index, walk in enumerate(steps):
            coordinates = _COORDINATES.get((factor, index), ())[: self.horizon]
            points = self._sobol_points(generator, coordinates)
            add_product(sobol.principal_components(self.horizon), ndtri(points, out=points), walk)
        return steps

    def _sobol_points(self, generator: np.random.Generator, coordinates: tuple[int, ...]) -> Floats:
        """Uniforms by component and scenario. A short last group is the start of a set."""
        size, leading = self.group_size, len(coordinates)
        whole, left = divmod(self.count, size)
        points = np.empty((self.horizon, self.count))
        if coordinates:
            cells = sobol.scrambled_cells(generator, coordinates, whole + bool(left), size)
            points[:leading] = sobol.points_in_cells(generator, cells)[:, : self.count]
        padding = points[leading:, : whole * size], points[leading:, whole * size :]
        for part, sets in zip(padding, (whole, 1), strict=True):
            if part.size:
                cells = sobol.latin_cells(generator, len(part), sets, part.shape[1] // sets)
                part[:] = sobol.points_in_cells(generator, cells)
        return points


def accumulate(steps: Floats) -> Floats:
    """Running sums over the years, with a first column of zeros for the valuation date."""
    sums = np.zeros((steps.shape[0], steps.shape[1] + 1))
    np.cumsum(steps, axis=1, out=sums[:, 1:])
    return sums
