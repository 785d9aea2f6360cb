"""The lognormal jumps that Merton's and Bates's models share."""

from __future__ import annotations

import math
from typing import Annotated, Any

import numpy as np
from scipy import special

from assumptions.support.arrays import Floats
from assumptions.support.ranges import Range
from esg.indices.model import IndexModel
from esg.pricing.merton import jump_counts
from esg.rates.search import Search
from esg.sampling.draws import Draws

JUMP_SEARCHES = {
    "jump_intensity": Search(0.0, 5.0, (0.1, 0.5, 0.03), offset=0.02),
    "jump_mean": Search(-1.0, 0.3, (-0.15, -0.05, -0.5)),
    "jump_volatility": Search(0.0, 0.6, (0.15, 0.1, 0.3), offset=0.1),
}


class Jumping(IndexModel):
    """Adds normal jumps to ln S, `jump_intensity` a year on average, and a drift that offsets them.

    The jumps are independent of all else, and have the same law under P as under Q.
    """

    jump_intensity: Annotated[float, Range(0, 100)]
    jump_mean: Annotated[float, Range(-2, 1, fraction=True)]
    jump_volatility: Annotated[float, Range(0, 1, fraction=True)]

    @property
    def has_jumps(self) -> bool:
        return bool(self.jump_intensity and (self.jump_mean or self.jump_volatility))

    @property
    def compensator(self) -> float:
        """The yearly growth that the jumps alone would give the index's mean."""
        return self.jump_intensity * math.expm1(self.jump_mean + self.jump_volatility**2 / 2)

    def jump_law(self, draws: Draws, index: str) -> tuple[Floats, Floats] | None:
        if not self.has_jumps:
            return None
        ranks = special.ndtr(draws.normals(f"{index} jump count")[..., 0])
        counts = np.searchsorted(np.cumsum(jump_counts(self.jump_intensity)[1])[:-1], ranks)
        return counts * self.jump_mean - self.compensator, counts * self.jump_volatility**2

    def _scaled(self, factor: float) -> dict[str, Any]:
        sizes = {key: factor * getattr(self, key) for key in ("jump_mean", "jump_volatility")}
        return super()._scaled(factor) | sizes
