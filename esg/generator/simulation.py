"""Scenarios generated on demand from an economy."""

from __future__ import annotations

from dataclasses import dataclass

from esg.curves.curve import Curve
from esg.generator.economy import Economy
from esg.sampling.draws import Draws, Sampling, group_size
from esg.scenarios.paths import BLOCK_SIZE, Measure, Scenarios


@dataclass(frozen=True)
class Simulation:
    """An economy's scenarios, generated on demand in blocks of 128.

    Two simulations that differ only in economy or measure share their random numbers.

    Args:
        economy: The models.
        count: The number of scenarios.
        seed: The same seed gives the same scenarios, in whatever order blocks are asked for.
        measure: "Q" (risk-neutral) or "P" (real-world, with a deflator).
        sampling: "plain", "antithetic" or "sobol".

    Example:
        >>> import esg
        >>> source = esg.Simulation(esg.Economy(esg.Deterministic(curve=esg.FlatCurve(0.02))), 200)
        >>> [source.block(number, 10, 5).zero_coupon.shape for number in (0, 1)]
        [(128, 11, 6), (72, 11, 6)]
    """

    economy: Economy
    count: int
    seed: int = 1
    measure: Measure = "Q"
    sampling: Sampling = "plain"

    @property
    def curve(self) -> Curve:
        """The curve that the scenarios open on."""
        return self.economy.curve

    @property
    def group_size(self) -> int:
        """How many scenarios in a row depend on each other: 1 with plain sampling."""
        return group_size(self.sampling, self.count)

    @property
    def is_random(self) -> bool:
        """False where every scenario is the same."""
        return self.economy.is_random

    @property
    def is_martingale(self) -> bool:
        """True: deflated prices are martingales, so they may serve as control variates."""
        return True

    def block(self, number: int, horizon: int, longest_tenor: int) -> Scenarios:
        """Generate one block of scenarios.

        Args:
            number: From 0. The block starts at scenario 128 x `number`.
            horizon: The last year end.
            longest_tenor: The longest zero-coupon bond to price at each year end.

        Returns:
            128 scenarios, or what is left of `count`.
        """
        size = min(BLOCK_SIZE, self.count - number * BLOCK_SIZE)
        draws = Draws(self.seed, number, size, horizon, self.sampling, self.group_size)
        return self.economy.simulate(draws, longest_tenor, self.measure)
