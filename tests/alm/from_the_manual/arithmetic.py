"""Two small tools that every step uses."""

import math


def within(x, low=0.0, high=1.0):
    return min(max(x, low), high)


def level_where(rising, amount, low=-50.0, high=50.0):
    """The level at which a rising function reaches `amount`, or infinity if it never does."""
    if rising(high) < amount:
        return math.inf
    for _ in range(64):
        middle = (low + high) / 2
        low, high = (middle, high) if rising(middle) < amount else (low, middle)
    return high
