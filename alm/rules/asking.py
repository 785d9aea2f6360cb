"""How the engine puts a decision to a rule that the user wrote. `alm/user_rules/` is the other end.

A rule is compiled apart, and the engine knows it only by its address, which is 0 where the study
keeps the built-in rule. So the engine is compiled once, whatever rules a study has.

The two sides talk through `state.desk`. The engine writes the scenario, the year, any figure that
is not in the accounts (`GIVEN`) and its own answer, which the rule replaces. A rule that fails
leaves the answer alone and sets `FAILED`: no rule is asked again, and the run stops.
"""

from __future__ import annotations

import ctypes
from typing import Any

from llvmlite import ir
from numba import types
from numba.extending import lower_builtin, type_callable

from alm.rules.compiled import rule
from alm.rules.state import ANSWER, DECISIONS, FAILED, GIVEN, MEMORY_SIZE, SCENARIO, YEAR, State

(EXPECTED_RATE, DYNAMIC_LAPSE, ALLOCATION, BONDS_TO_BUY, TARGET_RATE, GAINS, PPB_RELEASE) = range(
    len(DECISIONS)
)
# A rule's one argument is the address of a table of the arrays that it reads.
RULE_TYPE = ctypes.CFUNCTYPE(None, ctypes.c_void_p)


def _call(address: int, table: int) -> None:
    RULE_TYPE(int(address))(int(table))


@type_callable(_call)  # type: ignore[untyped-decorator]
def _type_of_call(_: Any) -> Any:
    return lambda address, table: types.void


@lower_builtin(_call, types.int64, types.int64)  # type: ignore[untyped-decorator]
def _compiled_call(context: Any, builder: Any, _: Any, arguments: Any) -> Any:
    pointer = ir.IntType(8).as_pointer()
    function = builder.inttoptr(
        arguments[0], ir.FunctionType(ir.VoidType(), [pointer]).as_pointer()
    )
    builder.call(function, [builder.inttoptr(arguments[1], pointer)])
    return context.get_dummy_value()


@rule
def is_users(state: State, decision: int) -> bool:
    return bool(state.user_rules[decision] != 0)


@rule
def start_scenario(state: State, scenario: int) -> None:
    """The rules' memory is the start of the desk, and does not outlast a scenario."""
    state.desk[SCENARIO] = scenario
    for slot in range(MEMORY_SIZE):
        state.desk[slot] = 0.0


@rule
def has_failed(state: State) -> bool:
    return bool(state.desk[FAILED] != 0)


@rule
def ask(state: State, decision: int, year: int) -> None:
    if not has_failed(state):
        state.desk[YEAR] = year
        _call(state.user_rules[decision], state.user_rules[len(DECISIONS)])


@rule
def answer(state: State, decision: int, year: int, built_in: float, given: float) -> float:
    """The user's answer to a decision that is one number."""
    state.desk[ANSWER], state.desk[GIVEN] = built_in, given
    ask(state, decision, year)
    return state.desk[ANSWER]
