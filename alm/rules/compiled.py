"""How the fund's rules are compiled, and cached."""

from __future__ import annotations

import hashlib
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, cast

import numba
from numba.core import event
from numba.extending import register_jitable

from assumptions.support.arrays import Floats
from assumptions.support.jit import Function, compiled

# Reordered sums let the cohort loops vectorise. With no runtime (`_nrt`) a rule cannot allocate,
# and calls between rules cost no reference counting.
_FAST_MATH = {"reassoc", "nsz"}
_OPTIONS = {"nogil": True, "error_model": "numpy", "fastmath": _FAST_MATH, "_nrt": False}
_ROOT = Path(__file__).parents[2]
_SOURCES = (
    "alm/rules/**/*.py",
    "portfolios/liabilities/cohorts.py",
    "portfolios/assets/holdings.py",
    "portfolios/liabilities/lives.py",
)


def rule(function: Function, **options: Any) -> Function:
    """A rule is copied into its caller: passing it the arrays would cost more than its work.

    So a constant flag also prunes it. Called from Python, it runs as plain Python.
    """
    return cast(Function, register_jitable(**_OPTIONS | {"forceinline": True} | options)(function))


def seldom_rule(function: Function) -> Function:
    """A rule that runs once a scenario, or in some studies only. Called, it compiles faster."""
    return rule(function, forceinline=False)


def loop_rule(function: Function) -> Function:
    """A rule of the cohort loops. It may fuse operations, which moves only the last bit."""
    return rule(function, fastmath=_FAST_MATH | {"contract", "arcp"})


def _inlined(function: Function) -> Function:
    """For a function that returns an array, which a rule may not."""
    return cast(Function, numba.njit(inline="always")(function))


def entry_point(function: Function) -> Function:
    """A rule that is cached on disk with all that it calls.

    Numba's cache does not notice a change in another file, so the sources are hashed into its name.
    """
    function.__qualname__ += f"_{sources_digest(_SOURCES)}"
    return compiled(function, **_OPTIONS)


def sources_digest(patterns: Iterable[str]) -> str:
    """A pattern that matches nothing is an error: after a move, stale compiled code would run."""
    digest = hashlib.sha256()
    for pattern in patterns:
        paths = sorted(_ROOT.glob(pattern))
        if not paths:
            raise FileNotFoundError(f"no source of the engine matches {pattern} in {_ROOT}")
        for path in paths:
            digest.update(path.read_bytes())
    return digest.hexdigest()[:12]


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
