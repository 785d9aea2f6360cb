"""The one error that bad input raises."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from difflib import get_close_matches
from typing import Any, NamedTuple


class Problem(NamedTuple):
    """Where an input is wrong, what is wrong with it, and how to mend it."""

    place: str
    fault: str
    mend: str

    def __str__(self) -> str:
        return f"{self.place}: {self.fault}. {self.mend}"


class InputError(ValueError):
    """Input that cannot be used. `problems` lists each fault with its place and its mend."""

    def __init__(self, place: str, fault: str, mend: str, others: Iterable[Problem] = ()) -> None:
        self.problems = (Problem(place, fault, mend), *others)
        super().__init__("\n".join(map(str, self.problems)))

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (*self.problems[0], self.problems[1:])


def raise_if_any(problems: Sequence[Problem]) -> None:
    if problems:
        raise InputError(*problems[0], others=problems[1:])


def nearest(word: str, known: Iterable[str], cutoff: float = 0.6) -> str | None:
    by_lower_case = {name.lower(): name for name in known}
    matches = get_close_matches(word.lower(), by_lower_case, n=1, cutoff=cutoff)
    return by_lower_case[matches[0]] if matches else None


def suggest(word: str, known: Iterable[str]) -> str:
    """The mend for a name that is not among the known ones."""
    names = list(known)
    match = nearest(word, names)
    choices = f"Use one of: {', '.join(names)}."
    return f"Did you mean '{match}'? {choices}" if match else choices
