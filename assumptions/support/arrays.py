"""The arrays that cross package boundaries: names for their types, and their alignment."""

from functools import cache
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

# NumPy's stubs lose the type through weighted counts and mixed arithmetic, so this one is loose.
Floats: TypeAlias = NDArray[Any]
Integers: TypeAlias = NDArray[np.integer[Any]]
Flags: TypeAlias = NDArray[np.bool_]
Texts: TypeAlias = NDArray[np.object_]

CACHE_LINE = 8  # numbers


@cache
def reuse_freed_memory() -> None:
    """Have the C library keep a block's arrays for the next block.

    On Linux it hands freed memory back to the system, which then clears it again page by page: a
    fifth of a valuation's time. It keeps twice the largest allocation freed so far, up to 32 MB.
    """
    np.empty(31 * 2**20, dtype=np.uint8)


def aligned_zeros(size: int) -> Floats:
    """Zeros that start on a line of cache, where vector loads are fastest."""
    memory = np.zeros(size + CACHE_LINE)
    return memory[-memory.ctypes.data // memory.itemsize % CACHE_LINE :][:size]
