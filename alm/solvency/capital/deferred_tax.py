"""Deferred tax on the balance sheet, and the part of the SCR's loss that it absorbs."""

from __future__ import annotations


def net_deferred_tax(rate: float, untaxed_gain: float, future_profits: float) -> float:
    """Article 15: rate x (Solvency II net assets - net assets for tax). An asset is negative.

    An asset counts only as far as probable future profits would use it.
    """
    return rate * max(untaxed_gain, -future_profits) + 0.0  # "+ 0.0" avoids -0.0


def absorbed_by_tax(rate: float, loss: float, net_liability: float, future_profits: float) -> float:
    """Article 207: the fall in net deferred tax after a loss of BSCR + adjustment + operational.

    That is min(rate x loss, net liability + rate x the future profits that the study justifies).
    """
    return min(rate * loss, max(net_liability + rate * future_profits, 0.0))
