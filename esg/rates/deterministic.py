"""Rates that follow the curve's forwards."""

from __future__ import annotations

from typing import ClassVar

from esg.rates.model import RateModel, RatePaths
from esg.sampling.draws import Draws


class Deterministic(RateModel):
    """P(t, T) = P(0, T) / P(0, t). There is no rate risk, so there is no price for it."""

    name: ClassVar[str] = "deterministic"

    @property
    def is_random(self) -> bool:
        return False

    def simulate(self, draws: Draws, longest_tenor: int, risk_price: float) -> RatePaths:
        return self._forward_paths(draws, longest_tenor)
