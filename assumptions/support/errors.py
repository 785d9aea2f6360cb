"""The one error that bad input raises."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from difflib import get_close_matches
from typing import Any, NamedTuple

from assumptions.support.notices import Notice


class Problem(NamedTuple):
    """Where an input is wrong (`place`), what is wrong (`fault`), and how to fix it (`mend`).

    Each is a string, and a `Notice` where it has a code and a French wording.
    """

    place: str
    fault: str
    mend: str

    @staticmethod
    def of(place: str, entry: str, /, **figures: Any) -> Problem:
        """From an entry of the wording that has a `fault` and a `fix`."""
        fault, fix = (Notice(f"{entry}.{part}", **figures) for part in ("fault", "fix"))
        return Problem(place, fault, fix)

    @property
    def code(self) -> str | None:
        return self.fault.code.removesuffix(".fault") if isinstance(self.fault, Notice) else None

    def in_language(self, language: str) -> str:
        whole = Notice("common.problem", place=self.place, fault=self.fault, fix=self.mend)
        return whole.in_language(language)

    def __str__(self) -> str:
        return self.in_language("en")


class InputError(ValueError):
    """Input that cannot be used. Every public function raises it, and no other error, for that.

    Attributes:
        problems: Each fault that was found, with its `place`, its `fault` and its fix, `mend`.

    Example:
        >>> import euroalm
        >>> try:
        ...     euroalm.load("demo", {"run.scenarios": -1})
        ... except euroalm.InputError as error:
        ...     print(error.problems[0].place)
        run.scenarios
    """

    def __init__(self, place: str, fault: str, mend: str, others: Iterable[Problem] = ()) -> None:
        self.problems = (Problem(place, fault, mend), *others)
        super().__init__("\n".join(map(str, self.problems)))

    @staticmethod
    def of(place: str, entry: str, /, **figures: Any) -> InputError:
        """From an entry of the wording that has a `fault` and a `fix`."""
        return InputError(*Problem.of(place, entry, **figures))

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (*self.problems[0], self.problems[1:])


def worded(entry: str, /, **figures: Any) -> tuple[str, str]:
    """The fault and the fix of an entry of the wording, for a caller that knows the place."""
    return Problem.of("", entry, **figures)[1:]


def raise_if_any(problems: Sequence[Problem]) -> None:
    if problems:
        raise InputError(*problems[0], others=problems[1:])


def nearest(word: str, known: Iterable[str], cutoff: float = 0.6) -> str | None:
    by_lower_case = {name.lower(): name for name in known}
    matches = get_close_matches(word.lower(), by_lower_case, n=1, cutoff=cutoff)
    return by_lower_case[matches[0]] if matches else None


def suggest(word: str, known: Iterable[str]) -> Notice:
    """The fix for a name that is not among the known ones."""
    names = list(known)
    match = nearest(word, names)
    if match:
        return Notice("common.did_you_mean", nearest=match, names=names)
    return Notice("common.use_one_of", names=names)
