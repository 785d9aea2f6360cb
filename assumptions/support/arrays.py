"""The arrays that cross package boundaries: names for their types, and their alignment."""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

# NumPy's stubs lose the type through weighted counts and mixed arithmetic, so this one is loose.
Floats: TypeAlias = NDArray[Any]
Integers: TypeAlias = NDArray[np.integer[Any]]
Flags: TypeAlias = NDArray[np.bool_]
Texts: TypeAlias = NDArray[np.object_]

CACHE_LINE = 8  # numbers


def aligned_zeros(size: int) -> Floats:
    """Zeros that start on a line of cache, where vector loads are fastest."""
    memory = np.zeros(size + CACHE_LINE)
    return memory[-memory.ctypes.data // memory.itemsize % CACHE_LINE :][:size]
