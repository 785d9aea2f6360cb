"""The code that the engine calls: it fetches a rule's arguments, calls it and checks its answer.

It is written in the compiler's own instructions, since Numba takes a second to translate the same
few lines of Python. The rule is copied into it, so a lapse rule gets its own loop over cohorts, on
vector instructions. `uncompiled.py` does the same steps in Python, and is easier to read first.
"""

from __future__ import annotations

from functools import reduce
from typing import Any

import numba
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic
from numba.np.arrayobj import populate_array

from alm.rules.contracts.dynamic_lapse import dynamic_lapse
from alm.rules.state import ANSWER, FAILED, MEMORY_SIZE, SCENARIO, YEAR
from alm.user_rules.arguments import ARRAYS, BOUNDS, SIZES, Argument, Call, Place
from alm.user_rules.inputs import COHORT_TERMS, LAW_TERMS

_NUMBER, _MEMORY = types.float64, types.float64[::1]
_SIGNATURE = types.void(types.CPointer(types.CPointer(_NUMBER)))
_LAW = _NUMBER(types.UniTuple(_NUMBER, len(LAW_TERMS)), _NUMBER, _NUMBER)
_whole = cgutils.intp_t


def type_of(argument: Argument) -> Any:
    if argument.form == "tuple":
        return types.UniTuple(_NUMBER, len(argument.places))
    return {"year": types.intp, "memory": _MEMORY}.get(argument.form, _NUMBER)


def entry_for(compiled: Any, call: Call) -> Any:
    """A C function of the table of arrays. `compiled` is the result of compiling the rule."""

    def write(context: Any, builder: Any, _: Any, arguments: Any) -> Any:
        _Writer(context, builder, arguments[0], compiled, call).write()
        return context.get_dummy_value()

    body = intrinsic(lambda _context, _table: (_SIGNATURE, write))
    return numba.cfunc(_SIGNATURE, error_model="numpy")(lambda table: body(table))


class _Writer:
    """Each method adds instructions, and returns the value that they will have."""

    def __init__(self, context: Any, builder: Any, table: Any, compiled: Any, call: Call) -> None:
        self.context, self.code, self.table = context, builder, table
        self.compiled, self.call = compiled, call
        context.add_linking_libs([compiled.library])
        self.year, scenario = self.count("desk", YEAR), self.count("desk", SCENARIO)
        self.date = builder.add(builder.mul(scenario, self.size("dates")), self.year)

    def write(self) -> None:
        is_fine = self.every_cohort() if self.call.by_cohort else self.one_answer()
        failed = self.code.uitofp(self.code.not_(is_fine), self.context.get_value_type(_NUMBER))
        self.code.store(failed, self.address("desk", FAILED))

    def one_answer(self) -> Any:
        values = [self.fetched(argument, _whole(0)) for argument in self.call.arguments]
        parts, total, is_fine = self.called(values, None)
        with self.code.if_then(is_fine):
            for k, part in enumerate(parts):
                # Shares may miss 1 by their tolerance, which would show as a leak.
                kept = self.code.fdiv(part, total) if self.call.returns == "shares" else part
                self.code.store(kept, self.address("desk", ANSWER + k))
        return is_fine

    def every_cohort(self) -> Any:
        code, lapses = self.code, self.address("lapses", 0)
        all_fine = cgutils.alloca_once_value(code, cgutils.true_bit)
        with cgutils.for_range(code, self.size("products")) as product:
            values = [self.fetched(argument, product.index) for argument in self.call.arguments]
            pair = code.mul(product.index, _whole(2))
            first, end = (self.count("ranges", code.add(pair, _whole(k))) for k in (0, 1))
            with cgutils.for_range(code, end, start=first) as cohort:
                (rate,), _, is_fine = self.called(values, cohort.index)
                code.store(rate, code.gep(lapses, [cohort.index]))
                code.store(code.and_(code.load(all_fine), is_fine), all_fine)
        return code.load(all_fine)

    def fetched(self, argument: Argument, product: Any) -> list[Any]:
        """Each place's number or, for a term of the cohorts, the address of the year's row."""
        return [
            self.row(place.array) if place.array in COHORT_TERMS else self.number(place, product)
            for place in argument.places
        ]

    def called(self, values: list[list[Any]], cohort: Any) -> tuple[list[Any], Any, Any]:
        """The parts of the answer, their sum, and whether it came with no error and is in range."""
        code, signature = self.code, self.compiled.signature
        pairs = zip(self.call.arguments, values, strict=True)
        given = [self.formed(argument, own, cohort) for argument, own in pairs]
        status, result = self.context.call_internal_no_propagate(
            code, self.compiled.fndesc, signature, given
        )
        typed = [(result, signature.return_type)]
        if self.call.length:
            typed = list(
                zip(cgutils.unpack_tuple(code, result), signature.return_type, strict=True)
            )
        parts = [self.context.cast(code, value, kind, _NUMBER) for value, kind in typed]
        total = reduce(code.fadd, parts)
        least, low, high = map(total.type, BOUNDS[self.call.returns])
        tests = [code.fcmp_ordered(">=", part, least) for part in parts]
        tests += [code.fcmp_ordered(">=", total, low), code.fcmp_ordered("<=", total, high)]
        return parts, total, reduce(code.and_, tests, code.not_(status.is_error))

    def formed(self, argument: Argument, values: list[Any], cohort: Any) -> Any:
        code, context = self.code, self.context
        numbers = [
            code.load(code.gep(value, [cohort])) if place.array in COHORT_TERMS else value
            for place, value in zip(argument.places, values, strict=True)
        ]
        if argument.form == "year":
            return code.add(self.year, self.size("elapsed"))
        if argument.form == "memory":
            array, step = context.make_array(_MEMORY)(context, code), _whole(8)
            populate_array(
                array, self.address("desk", 0), [_whole(MEMORY_SIZE)], [step], step, None
            )
            return array._getvalue()
        if argument.form == "law":
            law = cgutils.pack_array(code, numbers[:-2])
            return context.compile_internal(code, dynamic_lapse, _LAW, [law, *numbers[-2:]])
        return cgutils.pack_array(code, numbers) if argument.form == "tuple" else numbers[0]

    def number(self, place: Place, product: Any) -> Any:
        code = self.code
        index = code.add(code.mul(self.date, _whole(place.per_date)), _whole(place.offset))
        index = code.add(index, code.mul(product, _whole(place.per_product)))
        found = code.load(self.address(place.array, index))
        if place.in_first_year is None:
            return found
        given = code.load(self.address("constants", place.in_first_year))
        return code.select(code.icmp_signed("==", self.year, _whole(1)), given, found)

    def row(self, array: str) -> Any:
        code, rows = self.code, self.size(array)
        row = code.sub(
            code.select(code.icmp_signed("<", self.year, rows), self.year, rows), _whole(1)
        )
        return self.address(array, code.mul(row, self.size("cohorts")))

    def size(self, name: str) -> Any:
        return self.count("sizes", SIZES.index(name))

    def count(self, array: str, index: Any) -> Any:
        return self.code.fptosi(self.code.load(self.address(array, index)), _whole)

    def address(self, array: str, index: Any) -> Any:
        start = self.code.load(self.code.gep(self.table, [_whole(ARRAYS.index(array))]))
        return self.code.gep(start, [_whole(index) if isinstance(index, int) else index])
