"""The efficient allocations, the best within the limits, and what to try next."""

from __future__ import annotations

from collections.abc import Sequence

from alm.outlook.allocation.grid import Weights
from alm.outlook.allocation.trial import Trial

# The figure that ranks allocations. Shareholders' return has one denominator for all of them.
RANKED_BY = {"shareholders": "expected_own_funds", "policyholders": "policyholder_return"}
NOISE = 2.0  # in standard errors
_INSIDE = 0.1  # the search aims this many standard errors inside the limit
_CLOSE, _ROUNDING = 2e-4, 1e-9


def _gain(trial: Trial, objective: str) -> float:
    return trial.figures[RANKED_BY[objective]].value


def best_of(trials: Sequence[Trial], objective: str) -> Trial | None:
    """Of those that keep the limits. A tie goes to the one that keeps them by most."""
    feasible = [each for each in trials if each.is_feasible]
    return max(feasible, key=lambda each: (_gain(each, objective), each.room.value), default=None)


def is_efficient(trial: Trial, others: Sequence[Trial], objective: str, rounding: float) -> bool:
    """Whether no other has as much return for less capital, or more return for as much."""
    gain, capital = _gain(trial, objective), trial.figures["capital"].value
    for other in others:
        more = _gain(other, objective) - gain
        more *= abs(more) > _ROUNDING * abs(gain)
        saved = capital - other.figures["capital"].value
        saved *= abs(saved) > rounding
        if min(more, saved) >= 0 < max(more, saved):
            return False
    return True


def next_to_try(trials: Sequence[Trial], objective: str) -> Weights | None:
    """Where the limit is met on the way from an allocation that keeps it to a better one that
    does not. None once that would move no weight, or gain nothing."""
    if not (best := best_of(trials, objective)):
        return None
    most, found = _gain(best, objective), None
    for inside in (each for each in trials if each.is_feasible):
        spare = inside.room.value - _INSIDE * inside.room.error
        for outside in (each for each in trials if not each.is_feasible):
            if spare <= 0 or outside.room.value >= 0:
                continue
            share = spare / (inside.room.value - outside.room.value)
            gain = (1 - share) * _gain(inside, objective) + share * _gain(outside, objective)
            if gain > most:
                most, found = gain, inside.weights.towards(outside.weights, share)
    if found is None or _distance(found, best.weights) < _CLOSE:
        return None
    return found if all(found != each.weights for each in trials) else None


def _distance(one: Weights, other: Weights) -> float:
    return max(abs(a - b) for a, b in zip(one, other, strict=True))
