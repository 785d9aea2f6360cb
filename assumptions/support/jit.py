"""Compiling with Numba, with a cache on disk wherever one can be written."""

from __future__ import annotations

import sys
from collections.abc import Callable
from functools import cache
from typing import Any, TypeVar, cast

import numba
from numba.core.caching import FunctionCache
from numba.core.runtime import rtsys

Function = TypeVar("Function", bound=Callable[..., Any])


def compiled(function: Function, **options: Any) -> Function:
    """Compile with Numba, and keep the code beside the source or in the user's cache folder.

    The cache notices a change in the function's own file only.
    """
    dispatcher = numba.njit(**{"nogil": True, "no_cfunc_wrapper": True, **options})(function)
    try:
        dispatcher._cache = _QuickCache(function)
    except RuntimeError:  # Numba found no folder to write in
        _say_there_is_no_cache()
    return cast(Function, dispatcher)


class _QuickCache(FunctionCache):  # type: ignore[misc]
    """Numba's cache, without the half second in which it first imports its whole compiler."""

    def load_overload(self, signature: Any, context: Any) -> Any:
        rtsys.initialize(context)  # compiled code needs only the runtime that allocates arrays
        with self._guard_against_spurious_io_errors():
            return self._load_overload(signature, context)


def array_loop(function: Function) -> Function:
    """Compile a loop that only fills the arrays that it is given, which is quick to do."""
    return compiled(function, error_model="numpy", _nrt=False)


@cache
def _say_there_is_no_cache() -> None:
    mend = "Set NUMBA_CACHE_DIR to a folder of yours."
    print(f"Compiled code cannot be kept, so every run compiles it again. {mend}", file=sys.stderr)
