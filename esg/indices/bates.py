"""Bates's index, also called SVJD: stochastic variance and jumps."""

from __future__ import annotations

from collections.abc import Mapping
from typing import ClassVar

from assumptions.support.arrays import Floats
from esg.indices.heston import Heston
from esg.indices.jumps import JUMP_SEARCHES, Jumping
from esg.pricing.heston import heston_calls
from esg.rates.search import Search


class Bates(Jumping, Heston):
    """Heston's index with Merton's jumps."""

    name: ClassVar[str] = "bates"
    searches: ClassVar[Mapping[str, Search]] = {**Heston.searches, **JUMP_SEARCHES}
    smile_names: ClassVar[tuple[str, ...]] = (*Heston.smile_names, *JUMP_SEARCHES)

    def call_prices(self, expiries: Floats, strikes: Floats) -> Floats:
        jumps = self.jump_intensity, self.jump_mean, self.jump_volatility
        return heston_calls(self.variance, expiries, strikes, *jumps)
