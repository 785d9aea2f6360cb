"""How the fund's rules are compiled, and cached."""

from __future__ import annotations

import hashlib
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from typing import Any, cast

import numba
from numba.core import event

from alm.rules.rule_settings import LAYOUT
from assumptions.support.arrays import Floats
from assumptions.support.jit import Function, compiled
from assumptions.support.linking import Part, PartWithIndependentSteps, Whole, make_part

# The compiler may reorder sums, so that the cohort loops can use vector instructions. Numba's
# memory runtime (`_nrt`) is off: a rule cannot create an array, but calls between rules are cheap.
_FAST_MATH = {"reassoc", "nsz"}
_OPTIONS = {"nogil": True, "error_model": "numpy", "fastmath": _FAST_MATH, "_nrt": False}
_ROOT = Path(__file__).parents[2]
_SOURCES = (
    "alm/rules/**/*.py",
    "assumptions/support/by_address.py",
    "assumptions/support/jit.py",
    "assumptions/support/linking.py",
    "portfolios/liabilities/cohorts.py",
    "portfolios/assets/holdings.py",
    "portfolios/assets/lines.py",
    "portfolios/liabilities/lives.py",
    "portfolios/liabilities/unit_groups.py",
    "alm/valuation/policies/*_values.py",
)
# What measures the accounts is compiled in the same way, but apart from the rules.
_MEASURES = (
    "alm/projection/fields.py",
    *(f"alm/valuation/{name}.py" for name in ("controls", "flows", "gains", "one_pass")),
    "alm/valuation/over*.py",
)


def rule(function: Function, **options: Any) -> Function:
    """Compile a rule into each of its callers. Called from Python, it runs as plain Python."""
    make_part(function, **_OPTIONS | {"forceinline": True, "pipeline_class": Part} | options)
    return function


def seldom_rule(function: Function) -> Function:
    """A rule that runs seldom, or is long enough for the cost of a call not to count.

    It is not copied into its callers, which shortens compilation.
    """
    return rule(function, forceinline=False)


def loop_rule(function: Function) -> Function:
    """A rule whose inner loops take several steps at once. Fused operations move the last bit.

    No step may touch what another step writes. So keep sums in variables, and record them after
    the loop. Name before the loop any array that only some steps read.
    """
    fast = _FAST_MATH | {"contract"}
    return rule(function, fastmath=fast, pipeline_class=PartWithIndependentSteps)


def formula(function: Function) -> Function:
    """A small function that the cohort loops share with the values by policy.

    Numba pastes it into its caller, so it rounds as the caller does and may return an array.
    """
    return cast(Function, numba.njit(inline="always")(function))


def entry_point(function: Function, **options: Any) -> Function:
    """A compiled function that Python calls. It is cached on disk with all the rules that it uses.

    Numba's cache does not notice a change in another file, so `cache_key` goes into its name.
    """
    function.__qualname__ += f"_{cache_key()}"
    return compiled(function, **_OPTIONS | {"pipeline_class": Whole} | options)


def measure_entry_point(function: Function) -> Function:
    """The same for a function that measures the accounts."""
    function.__qualname__ += f"_{_measures_key()}"
    return entry_point(function)


@cache
def _measures_key() -> str:
    return sources_digest(_MEASURES)


@cache
def cache_key() -> str:
    """A hash of the rules' sources and of the layout of their settings."""
    return hashlib.sha256((sources_digest(_SOURCES) + LAYOUT).encode()).hexdigest()[:12]


def sources_digest(patterns: Iterable[str]) -> str:
    """Hash the files that match. No match is an error: a move would leave a stale cache."""
    digest = hashlib.sha256()
    for pattern in patterns:
        paths = sorted(_ROOT.glob(pattern))
        if not paths:
            raise FileNotFoundError(f"no source of the engine matches {pattern} in {_ROOT}")
        for path in paths:
            digest.update(path.read_bytes())
    return digest.hexdigest()[:12]


@formula
def in_year(table: Floats, year: int) -> Floats:
    """A yearly cohort table's row for year 1, 2, ... Its last row serves all later years."""
    return table[min(year, len(table)) - 1]


@contextmanager
def on_compiling(notify: Callable[[], None]) -> Iterator[None]:
    """Within this block, call `notify` once if the projection has to be compiled.

    The other compiled functions take a few seconds each, and are not announced.
    """
    pending = [notify]

    class Listener(event.Listener):  # type: ignore[misc]
        def on_start(self, started: Any) -> None:
            if pending and started.data["dispatcher"].py_func.__name__ == "project_scenarios":
                pending.pop()()

        def on_end(self, _: object) -> None:
            return

    with event.install_listener("numba:compile", Listener()):
        yield
