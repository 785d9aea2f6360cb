"""Where a swaption starts to be exercised, when bond prices are exponential in one factor."""

from __future__ import annotations

import numpy as np

from assumptions.support.arrays import Floats

_MOST_STEPS = 60
# In standard deviations of the factor: exercise beyond this is certain, or impossible.
_FAR = 200.0


def exercise_level(amounts: Floats, loadings: Floats) -> Floats:
    """The standardised x where `amounts * exp(-loadings * x)` sums to 1 over the last axis.

    A negative strike makes the coupons negative. Newton's method on ln(receipts / payments) is then
    still monotone, and nearly linear.
    """
    receipts = np.maximum(amounts, 0)
    payments = receipts - amounts
    level = np.zeros(amounts.shape[:-1])
    for _ in range(_MOST_STEPS):
        prices = np.exp(np.clip(-loadings * level[..., None], -300, 300))
        received, paid = receipts * prices, payments * prices
        above, below = received.sum(axis=-1) + 1e-300, 1 + paid.sum(axis=-1)
        slope = (received * loadings).sum(axis=-1) / above - (paid * loadings).sum(axis=-1) / below
        step = (np.log(above) - np.log(below)) / np.maximum(slope, 1e-30)
        before, level = level, np.clip(level + step, -_FAR, _FAR)
        # The step just taken squares this error, and a price is flat in the level.
        if np.abs(level - before).max(initial=0) < 1e-5:
            break
    return level
