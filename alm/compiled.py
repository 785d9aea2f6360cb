"""How the fund's rules are compiled, and cached."""

from __future__ import annotations

import hashlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.core import event

from assumptions.arrays import Floats

Function = TypeVar("Function", bound=Callable[..., Any])

# Reordered sums let the cohort loops vectorise. With no runtime (`_nrt`) a rule cannot allocate,
# and calls between rules cost no reference counting.
_OPTIONS = {"nogil": True, "error_model": "numpy", "fastmath": {"reassoc", "nsz"}, "_nrt": False}
_ROOT = Path(__file__).parent.parent
_SOURCES = (
    "alm/rules/*.py",
    "alm/accounts.py",
    "alm/compiled.py",
    "alm/state.py",
    "portfolios/cohorts.py",
    "portfolios/holdings.py",
    "portfolios/lives.py",
)


def rule(function: Function) -> Function:
    """A rule that other compiled code calls."""
    return cast(Function, numba.njit(**_OPTIONS)(function))


def _inlined(function: Function) -> Function:
    """For a function that returns an array, which a rule may not."""
    return cast(Function, numba.njit(inline="always")(function))


def entry_point(function: Function) -> Function:
    """A rule that is cached on disk with all that it calls.

    Numba's cache does not notice a change in another file, so the sources are hashed into its name.
    """
    digest = hashlib.sha256()
    for path in sorted(path for pattern in _SOURCES for path in _ROOT.glob(pattern)):
        digest.update(path.read_bytes())
    function.__qualname__ += f"_{digest.hexdigest()[:12]}"
    return cast(Function, numba.njit(cache=True, **_OPTIONS)(function))


@_inlined
def in_year(table: Floats, year: int) -> Floats:
    """The row of a yearly cohort table for year 1, 2, ..."""
    return table[min(year, len(table)) - 1]


@contextmanager
def on_compiling(notify: Callable[[], None]) -> Iterator[None]:
    """Call `notify` once if the cache has no compiled engine."""
    pending = [notify]

    class Listener(event.Listener):  # type: ignore[misc]
        def on_start(self, _: object) -> None:
            if pending:
                pending.pop()()

        def on_end(self, _: object) -> None:
            return

    with event.install_listener("numba:compile", Listener()):
        yield
