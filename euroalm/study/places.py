"""Saying which study, case or step a bad input belongs to."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager

from assumptions.support.errors import InputError, raise_if_any
from assumptions.support.notices import Notice


@contextmanager
def named(place: str) -> Iterator[None]:
    """Put `place` in front of the place of any bad input."""
    try:
        yield
        return
    except InputError as error:
        problems = [
            each._replace(place=Notice("cases.place.within", outer=place, inner=each.place))
            for each in error.problems
        ]
    raise_if_any(problems)
