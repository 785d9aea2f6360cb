"""What a compiled rule runs in place of an operation that Numba lacks, or does unlike Python."""

from __future__ import annotations

import math
import operator
from collections.abc import Callable
from contextlib import suppress
from typing import Any

import numba
import numpy as np
from numba import types
from numba.core import ir
from numba.core.errors import ConstantInferenceError
from numba.extending import intrinsic, overload


def _stand_in(for_types: Callable[..., Any]) -> Any:
    """`for_types` takes the types of the arguments, and returns the function to compile."""

    def function(*_: Any) -> None:
        """Only a name for Numba to look up."""

    overload(function, strict=False, jit_options={"forceinline": True})(for_types)
    return function


@_stand_in
def _power(base: Any, exponent: Any) -> Any:
    """A whole number's power is taken as a float's, which can be a fraction and cannot wrap."""
    if isinstance(getattr(base, "dtype", base), types.Float):
        return lambda base, exponent: base**exponent
    return lambda base, exponent: (1.0 * base) ** exponent


@intrinsic  # type: ignore[untyped-decorator]
def _multiply_add(_context: Any, a: Any, b: Any, c: Any) -> Any:
    """a x b + c with one rounding, which shows what a product lost."""
    number = types.float64
    return number(number, number, number), lambda _, code, __, values: code.fma(*values)


def _rounded(number: float, ndigits: int) -> float:
    """Python rounds the exact value: 0.0125 is stored a little above the half, and gives 0.013."""
    if abs(ndigits) > 22:  # the power of ten would not be exact
        raise ArithmeticError
    scale = 10.0 ** abs(ndigits)
    scaled = number * scale if ndigits >= 0 else number / scale
    if not abs(scaled) < 2.0**53:
        return number
    if ndigits >= 0:
        lost = _multiply_add(number, scale, -scaled)
    else:
        lost = _multiply_add(-scaled, scale, number)
    whole = np.rint(scaled)
    if abs(scaled - whole) == 0.5 and lost != 0:
        whole = scaled + math.copysign(0.5, lost)
    return whole / scale if ndigits >= 0 else whole * scale


@_stand_in
def _round(number: Any, ndigits: Any) -> Any:
    return _rounded if isinstance(ndigits, types.Integer) else None


@_stand_in
def _clip(a: Any, a_min: Any, a_max: Any) -> Any:
    if isinstance(a, types.Array):
        return lambda a, a_min, a_max: np.clip(a, a_min, a_max)
    return lambda a, a_min, a_max: np.minimum(np.maximum(a, a_min), a_max)


@_stand_in
def _log(x: Any, base: Any) -> Any:
    return lambda x, base: math.log(x) / math.log(base) if base > 0 else math.nan


@_stand_in
def _apart(value: Any) -> Any:
    """NumPy reads the whole right side of `a[1:] += a[:-1]` before it writes."""
    return (lambda value: value.copy()) if isinstance(value, types.Array) else lambda value: value


# Each function, the number of its arguments, and its stand-in.
_CALLS = (
    *((power, 2, _power) for power in (pow, operator.pow, np.power)),
    (round, 2, _round),
    (np.clip, 3, _clip),
    (math.log, 2, _log),
)


def redirect(code: Any, block: Any) -> None:
    """Put the stand-ins into one block of Numba's reading of a function."""
    steps = []

    def held(value: Any) -> Any:
        variable = block.scope.make_temp(step.loc)
        steps.append(ir.Assign(value, variable, step.loc))
        return variable

    def named(value: Any) -> Any:
        return held(ir.Global("stand_in", value, step.loc))

    def alike(variable: Any) -> Any:
        table = _constant(code, variable)
        return named(_as_floats(table)) if _is_mixed(table) else variable

    for step in block.body:
        value: Any = step.value if isinstance(step, ir.Assign) else None
        kind = value.op if isinstance(value, ir.Expr) else ""
        if kind == "call":
            called, count = _constant(code, value.func), len(value.args) + len(value.kws)
            for function, arguments, stand_in in _CALLS:
                if called is function and count == arguments:
                    value.func = named(stand_in)
            if called is zip or called is enumerate:
                value.args = [*map(alike, value.args)]
        elif kind.endswith("binop") and value.fn in (operator.pow, operator.ipow):
            step.value = ir.Expr.call(named(_power), [value.lhs, value.rhs], (), step.loc)
        elif kind == "inplace_binop":
            value.rhs = held(ir.Expr.call(named(_apart), [value.rhs], (), step.loc))
        elif kind in ("getitem", "getiter"):
            value.value = alike(value.value)
        steps.append(step)
    block.body = steps


def _constant(code: Any, variable: Any) -> Any:
    with suppress(ConstantInferenceError):
        return code.infer_constant(variable.name)
    return None


def _is_mixed(table: Any) -> bool:
    """Numba cannot loop over `(0, 0.01)`, or look a year up in it: its numbers differ in kind."""
    with suppress(TypeError, ValueError):
        is_table = isinstance(table, tuple) and _as_floats(table) == table
        return is_table and not isinstance(numba.typeof(table), types.UniTuple)
    return False


def _as_floats(table: Any) -> Any:
    return tuple(map(_as_floats, table)) if type(table) is tuple else float(table)
