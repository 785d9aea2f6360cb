"""Checks on the formulas' arguments."""

from __future__ import annotations

from assumptions.support.ranges import Range

VOLATILITY = Range(0, 2, fraction=True)
DRIFT = Range(-1, 1, fraction=True)
RUIN_LIMIT = Range(0, 0.5, fraction=True, above_low=True)


def require(accepted: Range, **arguments: float) -> None:
    for name, value in arguments.items():
        accepted.check(value, name)
