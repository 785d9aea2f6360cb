"""Bounded least squares from several starts, with no randomness, and a memory of its answers."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable
from typing import Any, TypeVar

import numpy as np

from assumptions.support.arrays import Floats
from esg.calibration.calibration_settings import ErrorKind

Answer = TypeVar("Answer")

_STEPS_A_ROUND = 50
_MOST_ROUNDS = 8
_REMEMBERED = 256
_solved: dict[Hashable, Any] = {}


def error_scale(market: Floats, weights: Floats, error: ErrorKind) -> Floats:
    """The factor on each gap to `market`, so that squares sum to a weighted mean squared error."""
    return np.sqrt(weights / weights.sum()) / (market if error == "relative" else market.mean())


def minimise(residuals: Callable[[Floats], Floats], starts: Iterable[Floats]) -> Floats:
    """The point of the unit cube with the least sum of squares.

    Every start gets one rough round. The best goes on for as long as a round gains 0.1%: where the
    quotes do not tell parameters apart, the method would otherwise crawl along a flat valley.
    """
    from scipy.optimize import least_squares

    def descend(start: Floats, gain: float) -> Any:
        limits: dict[str, Any] = {"max_nfev": _STEPS_A_ROUND, "xtol": 1e-12, "gtol": 1e-15}
        return least_squares(residuals, start, bounds=(0, 1), ftol=gain, **limits)

    best = min((descend(start, 1e-4) for start in starts), key=lambda found: found.cost)
    for _ in range(_MOST_ROUNDS):
        before, best = best, descend(best.x, 1e-10)
        if best.status > 0 or best.cost > 0.999 * before.cost or best.cost < 1e-20:
            break
    # The method stays strictly inside the cube: finish the way to a bound where that is no worse.
    snapped = np.where(np.minimum(best.x, 1 - best.x) < 1e-5, np.rint(best.x), best.x)
    return snapped if (residuals(snapped) ** 2).sum() / 2 <= best.cost * (1 + 1e-9) else best.x


def remembered(key: Hashable, solve: Callable[[], Answer]) -> Answer:
    """Run `solve` once for each `key`, which must hold everything that the answer depends on."""
    if (answer := _solved.get(key)) is None:
        answer = solve()
        if len(_solved) >= _REMEMBERED:
            forget_fits()
        _solved[key] = answer
    return answer


def forget_fits() -> None:
    _solved.clear()
