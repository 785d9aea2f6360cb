"""Numba's compiler, changed so that a rule does what Python does, or stops.

Left to itself, Numba reads an unset variable as 0, gives 0 for `2 ** -year`, lets whole numbers
wrap around, stores 0.5 as 0 in a list of whole numbers, and turns the root of a negative number
into a NaN that `max` or an `if` then hides.
"""

from __future__ import annotations

import operator
from collections.abc import Callable
from functools import reduce
from typing import Any

import numpy as np
from llvmlite.ir import Constant
from numba import types
from numba.core import analysis, cgutils, ir
from numba.core.compiler import CompilerBase, DefaultPassBuilder
from numba.core.compiler_machinery import FunctionPass, register_pass
from numba.core.ir_utils import build_definitions
from numba.core.lowering import Lower
from numba.core.typed_passes import NativeLowering, NopythonTypeInference
from numba.core.untyped_passes import GenericRewrites, InlineClosureLikes

from alm.user_rules.functions import line_of
from alm.user_rules.stand_ins import redirect
from assumptions.support.errors import InputError

_SHIFTS_LEFT = (operator.lshift, operator.ilshift)
_MAY_WRAP = {
    **dict.fromkeys((operator.add, operator.iadd), "sadd_with_overflow"),
    **dict.fromkeys((operator.sub, operator.isub), "ssub_with_overflow"),
    **dict.fromkeys((operator.mul, operator.imul), "smul_with_overflow"),
}


class RefusedError(Exception):
    """Carries an input error out through Numba, which rewrites an exception's arguments."""

    def __init__(self, error: InputError) -> None:
        super().__init__("the rule would not do what Python does")
        self.error = error


def _refuse_unset(code: Any) -> None:
    """Follow every route from the start, with the variables that all routes have set so far."""
    graph, blocks = analysis.compute_cfg_from_blocks(code.blocks), code.blocks
    known: dict[int, set[str]] = {graph.entry_point(): set()}
    waiting = [graph.entry_point()]
    while waiting:
        label = waiting.pop()
        names = set(known[label])
        for step in blocks[label].body:
            is_assignment = isinstance(step, ir.Assign)
            for variable in _read_by(step):
                if variable.name not in names and not variable.is_temp:
                    place = line_of(step.loc.filename, step.loc.line)
                    name = variable.name.partition(".")[0]
                    raise RefusedError(InputError.of(place, "rules.unset", name=name))
            names |= {step.target.name} if is_assignment else set()
        for after, _ in graph.successors(label):
            common = known[after] & names if after in known else names
            if known.get(after) != common:
                known[after] = common
                waiting.append(after)


def _read_by(step: Any) -> list[Any]:
    source = step.value if isinstance(step, ir.Assign) else step
    if isinstance(source, ir.Var):
        return [source]
    return source.list_vars() if isinstance(source, ir.Inst) else []


def _refuse_lost_fractions(state: Any) -> None:
    """Refuse a float where Numba takes a whole number, as in `range` or in a list of them."""
    for step, signature in state.calltypes.items():
        if isinstance(step, ir.SetItem | ir.StaticSetItem):
            is_array = isinstance(state.typemap[step.target.name], types.Array)
            given = [] if is_array else [(step.value, signature.args[-1])]  # NumPy cuts it too
        elif isinstance(step, ir.Expr) and step.op == "call":
            given = [*zip(step.args, signature.args, strict=False)]
        elif isinstance(step, ir.Expr) and step.op == "binop" and signature:
            given = [*zip((step.lhs, step.rhs), signature.args, strict=True)]
        elif isinstance(step, ir.Expr) and step.op == "inplace_binop":
            left = state.typemap[step.lhs.name]
            given = [(step.rhs, left.dtype)] if isinstance(left, types.List) else []
        else:
            continue
        for variable, wanted in given:
            kind = _plain(state.typemap[variable.name])
            kind = getattr(kind, "dtype", kind)  # that of a list's items
            if isinstance(kind, types.Float) and isinstance(wanted, types.Integer):
                place = line_of(step.loc.filename, step.loc.line)
                raise RefusedError(InputError.of(place, "rules.fraction_lost"))


def _plain(kind: Any) -> Any:
    """The type of a variable that starts as None, once it has a value."""
    return kind.type if isinstance(kind, types.Optional) else kind


def _step(name: str, work: Callable[[Any], None]) -> Any:
    """`work` as a step of Numba's compiler."""

    @register_pass(mutates_CFG=False, analysis_only=False)
    class Step(FunctionPass):  # type: ignore[misc]
        _name = f"euroalm_{name}"

        def __init__(self) -> None:
            super().__init__()

        def run_pass(self, state: Any) -> bool:
            work(state)
            return True

    return Step


def _use_stand_ins(state: Any) -> None:
    for block in state.func_ir.blocks.values():
        redirect(state.func_ir, block)
    state.func_ir._definitions = build_definitions(state.func_ir.blocks)


# Each of our steps, and the one of Numba's that it follows.
_STEPS = (
    (_step("unset", lambda state: _refuse_unset(state.func_ir)), InlineClosureLikes),
    (_step("stand_ins", _use_stand_ins), GenericRewrites),
    (_step("fractions", _refuse_lost_fractions), NopythonTypeInference),
)


class _CheckedLower(Lower):  # type: ignore[misc]
    """Adds a test after each operation on which Python would raise, or would not wrap."""

    def lower_expr(self, kind: Any, expression: Any) -> Any:
        result = super().lower_expr(kind, expression)
        if expression.op == "call":
            self._check_call(kind, expression, result)
        elif expression.op.endswith("binop") and expression.fn in _MAY_WRAP:
            operands = expression.lhs, expression.rhs
            if all(isinstance(_plain(self.typeof(e.name)), types.Integer) for e in operands):
                numbers = [self._as(each, types.int64) for each in operands]
                both = getattr(self.builder, _MAY_WRAP[expression.fn])(*numbers)
                self._stop_if(self.builder.extract_value(both, 1))
        elif expression.op.endswith("binop") and expression.fn in _SHIFTS_LEFT:
            number, places = (self._as(e, types.int64) for e in (expression.lhs, expression.rhs))
            self._stop_if(self.builder.icmp_unsigned(">", places, places.type(62)))
            back = self.builder.ashr(self.builder.shl(number, places), places)
            self._stop_if(self.builder.icmp_signed("!=", back, number))
        return result

    def _check_call(self, kind: Any, call: Any, result: Any) -> None:
        """The user's own functions are checked inside, and `max` and `min` make no new number."""
        callee = self.typeof(call.func.name)
        kinds = [_plain(self.typeof(each.name)) for each in call.args]
        if isinstance(callee, types.Dispatcher) or getattr(callee, "typing_key", 0) in (max, min):
            return
        if not kinds or not all(isinstance(each, types.Integer | types.Float) for each in kinds):
            if isinstance(kind, types.Float) and any(isinstance(k, types.Array) for k in kinds):
                self._stop_if(self.builder.fcmp_unordered("uno", result, result))
            return
        code, numbers = self.builder, [self._as(each, types.float64) for each in call.args]
        if isinstance(kind, types.Float):
            were_finite = reduce(code.and_, (self._is_below(each, np.inf) for each in numbers))
            self._stop_if(code.and_(were_finite, code.not_(self._is_below(result, np.inf))))
        elif isinstance(kind, types.Integer):  # `int`, `round` and `math.floor`
            self._stop_if(code.not_(self._is_below(numbers[0], 2.0**63)))

    def _as(self, variable: Any, kind: Any) -> Any:
        value = self.loadvar(variable.name)
        return self.context.cast(self.builder, value, self.typeof(variable.name), kind)

    def _is_below(self, number: Any, size: float) -> Any:
        """False for a NaN."""
        absolute = self.module.declare_intrinsic("llvm.fabs", [number.type])
        size_of = self.builder.call(absolute, [number])
        return self.builder.fcmp_ordered("<", size_of, Constant(number.type, size))

    def _stop_if(self, condition: Any) -> None:
        with cgutils.if_unlikely(self.builder, condition):
            self.return_exception(ArithmeticError, loc=self.loc)


@register_pass(mutates_CFG=True, analysis_only=False)
class _CheckedLowering(NativeLowering):  # type: ignore[misc]
    _name = "euroalm_checked_lowering"

    @property
    def lowering_class(self) -> Any:
        return _CheckedLower


class LikePython(CompilerBase):  # type: ignore[misc]
    """Numba's `pipeline_class` for a user's function."""

    def define_pipelines(self) -> list[Any]:
        pipeline = DefaultPassBuilder.define_nopython_pipeline(self.state)
        for ours, earlier in _STEPS:
            pipeline.add_pass_after(ours, earlier)
        pipeline.passes = [
            (_CheckedLowering if step is NativeLowering else step, what)
            for step, what in pipeline.passes
        ]
        pipeline.finalize()
        return [pipeline]
