"""Credit as scenarios carry it, whichever model or file it comes from.

A rating is a pool of many issuers, so a share of it migrates or defaults each year. A bond that
defaults pays 1 - LGD times what its remaining flows would be worth without risk.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from assumptions.support.arrays import Floats
from assumptions.support.errors import InputError

# The longest horizon plus the longest tenor.
FORWARD_YEARS = 300


@dataclass(frozen=True)
class CreditForward:
    """What today's spreads imply. `transitions[t]` is year t + 1's matrix, with default last."""

    ratings: tuple[str, ...]
    loss_given_default: float
    transitions: Floats

    def relative_prices(self, horizon: int, longest_tenor: int) -> Floats:
        """A risky zero-coupon price over the riskless one, by year end, rating and tenor."""
        years = horizon + longest_tenor
        if years > len(self.transitions):
            fault = f"its spreads end at {len(self.transitions)} years, and {years} are needed"
            mend = "Shorten the horizon, or write the scenarios again with a longer --tenor."
            raise InputError("scenarios.file", fault, mend)
        alive = np.ones((years + 1, len(self.ratings)))
        survival = [alive[: horizon + 1]]
        for _ in range(longest_tenor):
            alive = np.einsum("trq,tq->tr", self.transitions[: len(alive) - 1, :, :-1], alive[1:])
            survival.append(alive[: horizon + 1])
        return 1 - self.loss_given_default * (1 - np.stack(survival, axis=-1))

    def paths(self, count: int, horizon: int, longest_tenor: int) -> CreditPaths:
        """The same path `count` times, on which every rating earns the riskless rate."""
        path = self.transitions[:horizon], self.relative_prices(horizon, longest_tenor)
        return CreditPaths(self, *(np.tile(part, (count, 1, 1, 1)) for part in path))


@dataclass(frozen=True)
class CreditPaths:
    """`transitions[s, t, r, q]` is the share of rating r at t that is in q at t + 1, default last.

    `relative_prices[s, t, r, m]` is rating r's m-year zero-coupon price over the riskless one.
    """

    forward: CreditForward
    transitions: Floats
    relative_prices: Floats
