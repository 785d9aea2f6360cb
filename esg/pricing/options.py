"""Instruments broken into European options on swaps, as arrays that a formula prices at once."""

from __future__ import annotations

from collections.abc import Sequence
from copy import copy
from itertools import pairwise

import numpy as np

from assumptions.support.arrays import Floats
from esg.curves.curve import Curve
from esg.pricing.instruments import Instrument


class SwapOptions:
    """One row for each swaption or caplet, since a caplet is a swaption of one period.

    Row i is the right at `expiry[i]` to swap 1 against `flows[i]`, paid at `dates[i]`. Shorter rows
    repeat their last date, with no flow. `values` are the flows' prices today.
    """

    def __init__(self, instruments: Sequence[Instrument], curve: Curve) -> None:
        rows: list[tuple[int, Floats]] = []
        for number, instrument in enumerate(instruments):
            whole = instrument.schedule()
            parts = [whole] if instrument.kind == "swaption" else map(np.array, pairwise(whole))
            rows += [(number, part) for part in parts]
        self.count = len(instruments)
        self.owner = np.array([number for number, _ in rows], dtype=int)
        self.payments = np.array([len(part) - 1 for _, part in rows], dtype=int)
        grid = np.empty((len(rows), self.payments.max(initial=1) + 1))
        for padded, (_, part) in zip(grid, rows, strict=True):
            padded[: len(part)], padded[len(part) :] = part, part[-1]

        self.expiry, self.dates, self.accruals = grid[:, 0], grid[:, 1:], np.diff(grid)
        self.tenors = self.dates - self.expiry[:, None]
        self.strike = np.array([each.strike for each in instruments])[self.owner]
        self.sign = np.array([each.sign for each in instruments])[self.owner]
        self.flows = self.strike[:, None] * self.accruals
        self.flows[np.arange(len(rows)), self.payments - 1] += 1
        self._discount_on(curve)

    def _discount_on(self, curve: Curve) -> None:
        self.opening = curve.discount(self.expiry)
        self.discounts = curve.discount(self.dates.ravel()).reshape(self.dates.shape)
        self.annuity = (self.accruals * self.discounts).sum(axis=1)
        self.forward = (self.opening - self.discounts[:, -1]) / self.annuity
        self.values = self.flows * self.discounts

    def on(self, curve: Curve) -> SwapOptions:
        """The same options, with the same strikes, on another curve."""
        moved = copy(self)
        moved._discount_on(curve)
        return moved

    @property
    def intrinsic(self) -> Floats:
        return self.annuity * np.maximum(self.sign * (self.forward - self.strike), 0)

    def by_instrument(self, prices: Floats) -> Floats:
        return np.bincount(self.owner, prices, self.count).astype(float)
