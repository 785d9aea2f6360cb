"""The exponential of a block's bond prices, in vector code.

Without AVX-512, NumPy takes one number at a time, which was the largest cost of a scenario.
"""

from __future__ import annotations

import math

import numpy as np

from assumptions.support.arrays import Floats
from assumptions.support.jit import compiled

# ln 2 in two parts. The first has so few digits that its product with a whole number is exact.
_LN_2, _LN_2_REST = 0.693145751953125, 1.4286068203094173e-06
# Adding this rounds a number, and leaves the whole number in the last bits of the sum.
_ROUNDER = 1.5 * 2**52
# The Taylor series of exp, in two halves that the processor works on side by side.
_COSH, _SINH = (tuple(1 / math.factorial(n) for n in range(top, -1, -2)) for top in (12, 13))


def exp_in_place(logs: Floats) -> Floats:
    """`np.exp` to its last bit or two, but 0 under 2e-308 and infinite over 1.2e308."""
    logs = np.require(logs, float, ["C", "W"])
    _exponentiate(logs.reshape(-1))
    return logs


def _loop(values: Floats) -> None:
    """exp(x) = 2^k exp(r), with k whole and r = x - k ln 2 small enough for a short series."""
    for index in range(len(values)):
        x = values[index]
        x = -709.0 if x < -709.0 else 710.0 if x > 710.0 else x  # k is then that of 0 or infinity
        rounded = np.float64(x * (1 / math.log(2)) + _ROUNDER)
        k = rounded - _ROUNDER
        r, even, odd = x - k * _LN_2 - k * _LN_2_REST, 0.0, 0.0
        for term in range(len(_COSH)):
            even, odd = even * (r * r) + _COSH[term], odd * (r * r) + _SINH[term]
        two_to_k = np.int64((rounded.view(np.int64) + 1023) << 52).view(np.float64)
        values[index] = (even + r * odd) * two_to_k


_exponentiate = compiled(_loop, error_model="numpy", _nrt=False, fastmath={"contract"})
