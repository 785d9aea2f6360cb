"""Where a swaption starts to be exercised, when bond prices are exponential in one factor."""

from __future__ import annotations

import numpy as np

from assumptions.arrays import Floats

_MOST_STEPS = 60


def exercise_level(amounts: Floats, loadings: Floats) -> Floats:
    """The x at which the sum of `amounts * exp(-loadings * x)`, over the last axis, is 1.

    A negative strike makes the coupons negative. Newton's method on ln(receipts / payments) is then
    still monotone, and nearly linear.
    """
    receipts = np.maximum(amounts, 0)
    payments = receipts - amounts
    level = np.zeros(amounts.shape[:-1])
    for _ in range(_MOST_STEPS):
        prices = np.exp(np.minimum(-loadings * level[..., None], 300))
        received, paid = receipts * prices, payments * prices
        above, below = received.sum(axis=-1), 1 + paid.sum(axis=-1)
        slope = (received * loadings).sum(axis=-1) / above - (paid * loadings).sum(axis=-1) / below
        gap = np.log(above / below)
        level += gap / np.maximum(slope, 1e-12)
        if np.abs(gap).max(initial=0) < 1e-8:  # the step just taken squares this
            break
    return level
