"""A reverse stress: the size of a shock at which the coverage comes to a given level."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import Literal, NamedTuple

from scipy.optimize import brentq

from assumptions.support.errors import InputError
from assumptions.support.notices import Notice
from esg.sampling.estimator import Estimate

# The shares of the limit that are tried first. The coverage need not move one way all along: a
# small fall in equity lowers the symmetric adjustment, and so may raise it.
LADDER = (0.125, 0.25, 0.5, 1.0)
TOLERANCE = 5e-4  # of the ratio: a twentieth of a point
_FINEST_STEP = 2e-4  # of the limit
_RELATIVE = (
    *("equity", "property", "lapses", "mortality"),
    *("rate_volatility", "equity_volatility", "property_volatility"),
)


class ReverseStress(NamedTuple):
    """How far one shock must go, in one direction, to bring the coverage to a level.

    Attributes:
        shock: Its name, such as "equity".
        target: The level of coverage that was asked for: 1 is 100%.
        outcome: "reached"; "jumps" if the coverage passes the level in one step; "not_reached" if
            no size tried up to `limit` gives it; "stopped" if a size could not be valued first.
        size: The size found, in the shock's own unit. None if there is none.
        standard_error: Of `size`: that of the coverage there, over the coverage's slope. None
            unless the level is reached.
        coverage_ratio: At `size`. With no size, the nearest to the level among those tried.
        limit: The furthest size that the search may try. Its sign is the direction.
        answer: All this in one sentence.
        tried: Each size that was valued, with its coverage, from 0 outwards.

    Example:
        >>> found = search("equity", 1.0, -0.9, lambda size: Estimate(1.5 + 2 * size, 0.01))
        >>> found.answer
        'The coverage is 100.0% at -25.0% (standard error 0.5%).'
    """

    shock: str
    target: float
    outcome: Literal["reached", "jumps", "not_reached", "stopped"]
    size: float | None
    standard_error: float | None
    coverage_ratio: float
    limit: float
    answer: Notice
    tried: tuple[tuple[float, float], ...]

    @property
    def name(self) -> Notice:
        """The shock and its direction, in words."""
        entry = "sensitivities.reverse.up" if self.limit > 0 else "sensitivities.reverse.down"
        return Notice(entry, shock=Notice(f"sensitivities.shock.{self.shock}"))


def search(
    shock: str, target: float, limit: float, coverage: Callable[[float], Estimate]
) -> ReverseStress:
    """Walk out from 0 until the coverage crosses `target`, then close in by Brent's method.

    Every size is valued on the same random numbers, so the coverage is a smooth function of the
    size, except where the standard formula changes the shock that it keeps.
    """
    trials = _Trials(shock, target, limit, coverage)
    if trials.gap(0.0) == 0:
        trials.gap(limit * LADDER[0])  # for the slope
        return trials.reached(0.0)
    near = 0.0
    try:
        for far in (limit * share for share in LADDER):
            if trials.gap(near) * trials.gap(far) <= 0:
                size = float(brentq(trials.gap, near, far, xtol=abs(limit) * _FINEST_STEP))
                return trials.jumps(size) if trials.gap(size) else trials.reached(size)
            near = far
    except InputError as error:
        return trials.not_reached(near, error.problems[0].fault)
    return trials.not_reached(limit)


class _Trials:
    """The sizes valued so far, and what they allow us to say."""

    def __init__(
        self, shock: str, target: float, limit: float, coverage: Callable[[float], Estimate]
    ) -> None:
        self._shock, self._target, self._limit, self._coverage = shock, target, limit, coverage
        self._found: dict[float, Estimate] = {}

    def gap(self, size: float) -> float:
        """The coverage less the level. It is 0 within the tolerance, which ends the search."""
        if size not in self._found:
            self._found[size] = self._coverage(size)
        gap = self._found[size].value - self._target
        return 0.0 if abs(gap) <= TOLERANCE else gap

    def reached(self, size: float) -> ReverseStress:
        here = self._found[size]
        other = min(self._found.keys() - {size}, key=lambda each: abs(each - size))
        slope = abs((self._found[other].value - here.value) / (other - size))
        error = here.standard_error / slope if slope else math.nan
        words = {"size": self._written(size), "error": self._written(error, "error")}
        return self._result("reached", size, error, here.value, **words)

    def jumps(self, size: float) -> ReverseStress:
        beyond = [each for each in self._found if self.gap(each) * self.gap(size) < 0]
        inner, outer = sorted([size, min(beyond, key=lambda each: abs(each - size))], key=abs)
        before, after = self._found[inner].value, self._found[outer].value
        words = {"size": self._written(outer), "before": before, "after": after}
        return self._result("jumps", outer, None, after, **words)

    def not_reached(self, last: float, fault: str | None = None) -> ReverseStress:
        best = min(self._found, key=lambda each: abs(self.gap(each)))
        nearest = self._found[best].value
        words = {"last": self._written(last), "size": self._written(best), "nearest": nearest}
        outcome: Literal["not_reached", "stopped"] = "stopped" if fault else "not_reached"
        return self._result(outcome, None, None, nearest, fault=fault, **words)

    def _result(
        self,
        outcome: Literal["reached", "jumps", "not_reached", "stopped"],
        found: float | None,
        its_error: float | None,
        ratio: float,
        **words: object,
    ) -> ReverseStress:
        answer = Notice(f"sensitivities.reverse.{outcome}", target=self._target, **words)
        tried = tuple((each, self._found[each].value) for each in sorted(self._found, key=abs))
        return ReverseStress(
            self._shock, self._target, outcome, found, its_error, ratio, self._limit, answer, tried
        )

    def _written(self, size: float, kind: str = "size") -> Notice:
        unit = "percent" if self._shock in _RELATIVE else "bp"
        return Notice(f"sensitivities.reverse.{kind}_{unit}", size=size, bp=size * 1e4)
