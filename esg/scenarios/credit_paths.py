"""Credit as scenarios carry it, whichever model or file it comes from.

A rating is a pool of many issuers, so a share of it migrates or defaults each year. A bond that
defaults pays 1 - LGD times what its remaining flows would be worth without risk.

Where the LGD differs by rating, scenarios carry each rating's eventual loss w: the mean LGD of a
bond that has the rating today, over the ratings from which it may default. While a pool moves by
the matrix M, it then loses w - M w of its riskless value.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from assumptions.support.arrays import Floats
from assumptions.support.errors import InputError

# The longest horizon plus the longest tenor.
FORWARD_YEARS = 300
# The pool of sovereign bonds, which follows the ratings where they have a spread of their own.
SOVEREIGN = "sovereign"

# One number for all ratings, or each rating's eventual loss.
Losses = float | tuple[float, ...]


def split_losses(losses: Losses, ratings: int) -> tuple[float, Floats]:
    """The largest loss, and each rating's as a share of it."""
    largest = float(np.max(losses))
    return largest, np.broadcast_to(losses, ratings) / largest


@dataclass(frozen=True)
class CreditForward:
    """What today's spreads imply. `transitions[t]` is year t + 1's matrix, with default last."""

    ratings: tuple[str, ...]
    loss_given_default: Losses
    transitions: Floats

    @property
    def losses(self) -> Floats:
        """Each rating's eventual loss."""
        return np.broadcast_to(self.loss_given_default, len(self.ratings))

    def recovered(self, transitions: Floats) -> Floats:
        """What each rating's defaults recover in a year, as a share of its riskless value."""
        losses = self.losses
        recovered = transitions[..., -1] * (1 - losses)
        if np.ptp(losses):
            recovered += (transitions[..., :-1] * (losses - losses[:, None])).sum(axis=-1)
        return np.asarray(recovered)

    def relative_prices(self, horizon: int, longest_tenor: int) -> Floats:
        """A risky zero-coupon price over the riskless one, by year end, rating and tenor."""
        years = horizon + longest_tenor
        if years > len(self.transitions):
            last = len(self.transitions)
            raise InputError.of("scenarios.file", "credit.spreads_end", last=last, needed=years)
        largest, shares = split_losses(self.loss_given_default, len(self.ratings))
        alive = np.tile(shares, (years + 1, 1))
        survival = [alive[: horizon + 1]]
        for _ in range(longest_tenor):
            alive = np.einsum("trq,tq->tr", self.transitions[: len(alive) - 1, :, :-1], alive[1:])
            survival.append(alive[: horizon + 1])
        return 1 - largest * (shares[:, None] - np.stack(survival, axis=-1))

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

    def joined(self, other: CreditPaths) -> CreditPaths:
        """These pools and then the other's, with no migration between the two."""
        first, second = self.forward, other.forward
        losses = (*first.losses.tolist(), *second.losses.tolist())
        forward = CreditForward(
            first.ratings + second.ratings,
            losses if len(set(losses)) > 1 else losses[0],
            _side_by_side(first.transitions, second.transitions),
        )
        prices = np.concatenate([self.relative_prices, other.relative_prices], axis=2)
        return CreditPaths(forward, _side_by_side(self.transitions, other.transitions), prices)


def _side_by_side(first: Floats, second: Floats) -> Floats:
    """Two transition matrices as one, with default last."""
    split, size = first.shape[-2], first.shape[-2] + second.shape[-2]
    both = np.zeros((*first.shape[:-2], size, size + 1))
    both[..., :split, :split], both[..., :split, -1] = first[..., :-1], first[..., -1]
    both[..., split:, split:] = second
    return both
