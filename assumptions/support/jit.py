"""Compiling with Numba, with a cache on disk wherever one can be written."""

from __future__ import annotations

import sys
from collections.abc import Callable
from functools import cache
from typing import Any, TypeVar, cast

import numba

Function = TypeVar("Function", bound=Callable[..., Any])


def compiled(function: Function, **options: Any) -> Function:
    """Compile with Numba, and keep the code beside the source or in the user's cache folder.

    The cache notices a change in the function's own file only.
    """
    options = {"nogil": True, "no_cfunc_wrapper": True, **options}
    try:
        return cast(Function, numba.njit(cache=True, **options)(function))
    except RuntimeError:  # Numba found no folder to write in
        _say_there_is_no_cache()
        return cast(Function, numba.njit(**options)(function))


def array_loop(function: Function) -> Function:
    """Compile a loop that only fills the arrays that it is given, which is quick to do."""
    return compiled(function, error_model="numpy", _nrt=False)


@cache
def _say_there_is_no_cache() -> None:
    mend = "Set NUMBA_CACHE_DIR to a folder of yours."
    print(f"Compiled code cannot be kept, so every run compiles it again. {mend}", file=sys.stderr)
