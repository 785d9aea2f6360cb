"""Rates that follow the curve's forwards."""

from __future__ import annotations

from typing import ClassVar

from esg.rates.model import RateModel, RatePaths
from esg.sampling.draws import Draws


class Deterministic(RateModel):
    """Rates that follow today's forwards: P(t, T) = P(0, T) / P(0, t).

    There is no rate risk, so it has no price, and an option is worth its intrinsic value.

    Args:
        curve: The curve that the scenarios open on.


    Example:
        The mean deflator at ten years gives back the curve's price, 1.02 ** -10.

        >>> import esg
        >>> rates = esg.Deterministic(curve=esg.FlatCurve(0.02))
        >>> source = esg.Simulation(esg.Economy(rates), 128, sampling="antithetic")
        >>> round(float(source.block(0, 10, 1).deflator[:, 10].mean()), 2)
        0.82
    """

    name: ClassVar[str] = "deterministic"

    @property
    def is_random(self) -> bool:
        return False

    def simulate(self, draws: Draws, longest_tenor: int, risk_price: float) -> RatePaths:
        return self._forward_paths(draws, longest_tenor)
