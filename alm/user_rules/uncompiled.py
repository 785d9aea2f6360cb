"""A rule run as plain Python, which the compiled engine calls back.

It serves `print` and a debugger. It also explains a compiled rule's failure, which is only a flag.
"""

from __future__ import annotations

import sys
import traceback
from collections.abc import Mapping, Sequence
from numbers import Real
from types import FrameType
from typing import Any

import numpy as np

from alm.rules.asking import RULE_TYPE
from alm.rules.contracts.dynamic_lapse import dynamic_lapse
from alm.rules.state import ANSWER, FAILED, MEMORY_SIZE, SCENARIO, YEAR
from alm.user_rules.arguments import BOUNDS, SIZES, Argument, Call, Place
from alm.user_rules.faults import RuleError, what_to_return
from alm.user_rules.functions import UserRule, line_of
from alm.user_rules.inputs import COHORT_TERMS
from assumptions.support.arrays import Floats
from assumptions.support.notices import Notice


class Uncompiled:
    """No error can pass through the engine, so it is kept in `error` until the engine returns."""

    def __init__(self, rule: UserRule, call: Call, arrays: Mapping[str, Floats]) -> None:
        self._rule, self._call, self._arrays, self._desk = rule, call, arrays, arrays["desk"]
        self._sizes = dict(zip(SIZES, map(int, arrays["sizes"]), strict=True))
        self.error: BaseException | None = None
        self.callback = RULE_TYPE(self._called)

    def _called(self, _: int) -> None:
        try:
            with np.errstate(all="raise", under="ignore"):  # NumPy must stop where `math` does
                (self._every_cohort if self._call.by_cohort else self._one_answer)()
        except BaseException as error:  # Ctrl-C too
            self.error, self._desk[FAILED] = error, 1

    def _one_answer(self) -> None:
        parts = np.atleast_1d(self._checked(0, 0))
        total = parts.sum() if self._call.returns == "shares" else 1
        self._desk[ANSWER : ANSWER + len(parts)] = parts / total

    def _every_cohort(self) -> None:
        for product, (first, end) in enumerate(self._arrays["ranges"].astype(int).reshape(-1, 2)):
            for cohort in range(first, end):
                self._arrays["lapses"][cohort] = self._checked(product, cohort)

    def _formed(self, argument: Argument, product: int, cohort: int) -> Any:
        numbers: Any = tuple(float(self._number(at, product, cohort)) for at in argument.places)
        if argument.form == "year":
            return int(self._desk[YEAR]) + self._sizes["elapsed"]
        if argument.form == "memory":
            return self._desk[:MEMORY_SIZE]
        if argument.form == "law":
            return float(dynamic_lapse(numbers[:-2], *numbers[-2:]))
        return numbers if argument.form == "tuple" else numbers[0]

    def _number(self, place: Place, product: int, cohort: int) -> Any:
        array, sizes, year = self._arrays[place.array], self._sizes, int(self._desk[YEAR])
        if place.array in COHORT_TERMS:
            return array[(min(year, sizes[place.array]) - 1) * sizes["cohorts"] + cohort]
        if year == 1 and place.in_first_year is not None:
            return self._arrays["constants"][place.in_first_year]
        date = int(self._desk[SCENARIO]) * sizes["dates"] + year
        return array[place.offset + place.per_date * date + place.per_product * product]

    def _checked(self, product: int, cohort: int) -> Any:
        arguments = [self._formed(each, product, cohort) for each in self._call.arguments]
        given = [each.copy() if isinstance(each, np.ndarray) else each for each in arguments]
        try:
            result = self._rule.function(*arguments)
        except Exception as error:
            files = {each.__code__.co_filename for each in self._rule.family}
            frames = [f for f in traceback.extract_tb(error.__traceback__) if f.filename in files]
            place = line_of(frames[-1].filename, frames[-1].lineno or 1)
            reason = f"{type(error).__name__}: {error}".removesuffix(": ")
            raise self._fault(place, "rules.raised", given, reason=reason) from None
        if not _is_in_range(result, self._call):
            wanted = what_to_return(self._rule.decision, self._call.length)
            figures = {"result": _shown(result), "wanted": wanted}
            raise self._fault(self._return_line(given), "rules.bad_result", given, **figures)
        return result

    def _return_line(self, given: Sequence[Any]) -> Notice:
        """Call the rule once more, to see which of its lines returns."""
        code, profiler = self._rule.function.__code__, sys.getprofile()
        lines = [code.co_firstlineno]

        def watch(frame: FrameType, event: str, _: Any) -> None:
            if event == "return" and frame.f_code is code:
                lines.append(frame.f_lineno)

        sys.setprofile(watch)
        try:
            self._rule.function(*(a.copy() if isinstance(a, np.ndarray) else a for a in given))
        finally:
            sys.setprofile(profiler)
        return line_of(code.co_filename, lines[-1])

    def _fault(self, place: str, entry: str, given: Sequence[Any], **figures: Any) -> RuleError:
        desk, pairs = self._desk, zip(self._rule.parameters, given, strict=True)
        inputs = ", ".join(f"{name}={_shown(value)}" for name, value in pairs)
        row = int(desk[SCENARIO])
        figures |= {"rule": self._rule.decision, "row": row, "scenario": row + 1}
        figures |= {"year": int(desk[YEAR]), "inputs": f"{self._rule.decision}({inputs})"}
        return RuleError(place, entry, figures)


def _is_in_range(result: Any, call: Call) -> bool:
    if call.length and not (isinstance(result, tuple) and len(result) == call.length):
        return False
    parts, (least, low, high) = result if call.length else (result,), BOUNDS[call.returns]
    if not all(isinstance(part, Real) and not isinstance(part, bool) for part in parts):
        return False
    return all(part >= least for part in parts) and bool(low <= sum(parts) <= high)


def _shown(value: Any) -> str:
    """As Python would read it, in either language."""
    value = value.tolist() if isinstance(value, np.ndarray) else value
    if isinstance(value, tuple | list):
        items = ", ".join(map(_shown, value))
        return f"({items})" if isinstance(value, tuple) else f"[{items}]"
    return f"{value:.12g}" if isinstance(value, float) else repr(value)[:80]
