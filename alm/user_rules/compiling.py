"""Compiling a rule apart from the engine, and saying in plain words why one does not compile."""

from __future__ import annotations

import linecache
import re
import threading
import warnings
from functools import partial
from typing import Any

import numba
from numba import types

from alm.user_rules.arguments import Call
from alm.user_rules.faults import what_to_return
from alm.user_rules.functions import UserRule, line_of, rebuilt
from alm.user_rules.like_python import LikePython, RefusedError
from alm.user_rules.machine_code import entry_for, type_of
from assumptions.support.errors import InputError

# As in Python, a division by zero and an index out of bounds are errors.
_jit = partial(
    numba.njit,
    pipeline_class=LikePython,
    error_model="python",
    boundscheck=True,
    forceinline=True,
    no_cpython_wrapper=True,
    no_cfunc_wrapper=True,
)
_compiled: dict[tuple[str, Call], Any] = {}
_lock = threading.Lock()


def address_of(rule: UserRule, call: Call) -> int:
    """Compile the rule once in a process. The values of constants are not part of its code."""
    key = (rule.fingerprint, call)
    with _lock:
        if key not in _compiled:
            _compiled[key] = entry_for(_compile(rule, call), call)
        return int(_compiled[key].address)


def _compile(rule: UserRule, call: Call) -> Any:
    function = rebuilt(rule.function, _jit)
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", numba.NumbaWarning)
            function.compile(tuple(map(type_of, call.arguments)))
    except RefusedError as refused:
        raise refused.error from None
    except Exception as error:  # Numba raises many kinds, and not all are its own
        raise _not_compiled(rule, str(error)) from None
    compiled = next(iter(function.overloads.values()))
    returned, length = compiled.signature.return_type, call.length
    parts = list(returned) if length and isinstance(returned, types.BaseTuple) else [returned]
    is_tuple = isinstance(returned, types.BaseTuple)
    numbers = all(isinstance(each, types.Integer | types.Float) for each in parts)
    if not numbers or is_tuple != bool(length) or len(parts) != max(length, 1):
        wanted = what_to_return(rule.decision, length)
        raise InputError.of(rule.place, "rules.wrong_shape", rule=rule.decision, wanted=wanted)
    return compiled


def _not_compiled(rule: UserRule, message: str) -> InputError:
    """Numba's message names the innermost line first."""
    if "Can't unify return type" in message:
        return InputError.of(rule.place, "rules.mixed_returns", rule=rule.decision)
    code = rule.function.__code__
    file, line = code.co_filename, code.co_firstlineno
    files = {re.split(r"[\\/]", f.__code__.co_filename)[-1]: f.__code__ for f in rule.family}
    for found in re.finditer(r'File "(?:[^"]*[\\/])?([^"\\/]+)", line (\d+)', message):
        if found[1] in files:
            file, line = files[found[1]].co_filename, int(found[2])
            break
    text = linecache.getline(file, line).strip() or rule.decision
    return InputError.of(line_of(file, line), "rules.not_compiled", rule=rule.decision, code=text)
