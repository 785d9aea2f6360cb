"""A user's function, with the helpers and the values that it takes from around it."""

from __future__ import annotations

import builtins
import dis
import hashlib
import inspect
import sys
import textwrap
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from pathlib import PurePath
from types import CellType, CodeType, FunctionType, ModuleType
from typing import Any

import numpy as np

from assumptions.support.errors import InputError
from assumptions.support.notices import Notice

_LIBRARIES = ("numpy", "numba", "scipy")
_DATA = (int, float, tuple, np.ndarray, np.generic)


@dataclass(frozen=True, eq=False)
class UserRule:
    """`function` is a private copy, so a later change to a global variable does not reach it."""

    decision: str
    function: FunctionType

    @staticmethod
    def of(decision: str, given: Any) -> UserRule:
        function = plain_function(given)
        if function is None:
            raise InputError.of(decision, "rules.not_a_function", given=type(given).__name__)
        rule = UserRule(decision, rebuilt(function))
        for parameter in inspect.signature(rule.function).parameters.values():
            if parameter.kind not in (parameter.POSITIONAL_ONLY, parameter.POSITIONAL_OR_KEYWORD):
                raise InputError.of(rule.place, "rules.starred", rule=decision)
        for each in rule.family:
            _refuse_undefined(each)
            _refuse_random(each)
        return rule

    def __reduce__(self) -> tuple[Any, ...]:
        """A cluster's worker gets the code itself, since it has none of the user's files."""
        from numba import cloudpickle

        return _unpacked, (self.decision, cloudpickle.dumps(self.function))

    @property
    def parameters(self) -> tuple[str, ...]:
        code = self.function.__code__
        return code.co_varnames[: code.co_argcount]

    @property
    def place(self) -> Notice:
        return line_of(self.function.__code__.co_filename, self.function.__code__.co_firstlineno)

    @cached_property
    def family(self) -> list[FunctionType]:
        """The function, then the helpers that it calls."""
        found = [self.function]
        for each in found:
            helpers = (value for value in _surroundings(each).values() if plain_function(value))
            found += [helper for helper in dict.fromkeys(helpers) if helper not in found]
        return found

    @cached_property
    def fingerprint(self) -> str:
        """A hash of what it computes, wherever it was written."""
        parts: list[object] = []
        for each in self.family:
            for code in _codes(each.__code__):
                literals = [_written(v) for v in code.co_consts if type(v) is not CodeType]
                parts += [code.co_code, code.co_names, code.co_varnames, literals]
            parts += [(name, _written(value)) for name, value in _values_read(each)]
            for name, value in _surroundings(each).items():
                is_helper = plain_function(value) is not None
                parts += [name, self.family.index(value) if is_helper else _kind(value)]
        return hashlib.sha256(repr(parts).encode()).hexdigest()

    def texts(self, but_from: str | None = None) -> Iterator[str]:
        """The values that it takes from around it, and its source if Python still has it.

        Functions written in the file `but_from` are left out.
        """
        for each in reversed(self.family):
            yield from (f"{name} = {_written(value)}\n" for name, value in _values_read(each))
            if each.__code__.co_filename != but_from:
                text = f"def {each.__name__}{inspect.signature(each)}: ...\n"
                with suppress(OSError):
                    text = textwrap.dedent(inspect.getsource(each))
                yield text


def _values_read(function: FunctionType) -> Iterator[tuple[str, Any]]:
    """Its defaults, the variables around it, and those of a module that is not Python's own."""
    parameters = inspect.signature(function).parameters.values()
    yield from ((each.name, each.default) for each in parameters if each.default is not each.empty)
    attributes = dict.fromkeys(n for code in _codes(function.__code__) for n in code.co_names)
    for name, value in _surroundings(function).items():
        if not isinstance(value, ModuleType):
            yield from [] if callable(value) else [(name, value)]
        elif value.__name__.partition(".")[0] not in (*_LIBRARIES, *sys.stdlib_module_names):
            read = ((each, vars(value).get(each)) for each in attributes)
            yield from ((f"{name}.{each}", v) for each, v in read if isinstance(v, _DATA))


def _written(value: Any) -> str:
    """In full: NumPy would print a long array with gaps, and round it."""
    if isinstance(value, tuple):
        return f"({', '.join(map(_written, value))}{',' * (len(value) == 1)})"
    if isinstance(value, frozenset | set):
        return repr(sorted(map(_written, value)))
    return repr(value.tolist() if isinstance(value, np.ndarray | np.generic) else value)


def _unpacked(decision: str, content: bytes) -> UserRule:
    from numba import cloudpickle

    return UserRule(decision, cloudpickle.loads(content))


def line_of(file: str, line: int) -> Notice:
    return Notice("rules.line", file=PurePath(file).name, line=str(line))


def plain_function(value: Any) -> FunctionType | None:
    """The user's own Python function, even if it was given to Numba already."""
    value = value.py_func if type(value).__module__.startswith("numba.core.registry") else value
    is_own = isinstance(value, FunctionType)
    return value if is_own and str(value.__module__).partition(".")[0] not in _LIBRARIES else None


def rebuilt(
    function: FunctionType,
    wrap: Callable[[FunctionType], Any] = lambda function: function,
    done: dict[FunctionType, Any] | None = None,
) -> Any:
    """A copy that has only the names that it uses. It and its helpers go through `wrap`."""
    done = {} if done is None else done
    if function in done:
        return done[function]
    code, names = function.__code__, {"__builtins__": builtins, "__name__": "euroalm_rules"}
    cells = {name: CellType() for name in code.co_freevars}
    copy = FunctionType(code, names, None, function.__defaults__, (*cells.values(),))
    done[function] = wrap(copy)
    for name, value in _surroundings(function).items():
        helper = plain_function(value)
        kept = rebuilt(helper, wrap, done) if helper else value
        kept = kept.copy() if isinstance(kept, np.ndarray) else kept
        if name in cells:
            cells[name].cell_contents = kept
        else:
            names[name] = kept
    return done[function]


def _surroundings(function: FunctionType) -> dict[str, Any]:
    names = (each.argval for each in _global_reads(function))
    found = {name: function.__globals__[name] for name in names if name in function.__globals__}
    cells = zip(function.__code__.co_freevars, function.__closure__ or (), strict=True)
    return found | {name: cell.cell_contents for name, cell in cells}


def _global_reads(function: FunctionType) -> Iterator[dis.Instruction]:
    for code in _codes(function.__code__):
        yield from (each for each in dis.get_instructions(code) if each.opname == "LOAD_GLOBAL")


def _codes(code: CodeType) -> Iterator[CodeType]:
    yield code
    for inner in code.co_consts:
        if isinstance(inner, CodeType):
            yield from _codes(inner)


def _kind(value: Any) -> str:
    """The name of a module or of a library's function, or the type of an array's numbers."""
    return value.dtype.str if isinstance(value, np.ndarray) else getattr(value, "__name__", "")


def _refuse_undefined(function: FunctionType) -> None:
    for read in _global_reads(function):
        if read.argval not in function.__globals__ and not hasattr(builtins, read.argval):
            line = (read.positions and read.positions.lineno) or function.__code__.co_firstlineno
            place = line_of(function.__code__.co_filename, line)
            raise InputError.of(place, "rules.undefined", name=read.argval)


def _refuse_random(function: FunctionType) -> None:
    around = _surroundings(function).values()
    homes = [getattr(each, "__self__", each) for each in around]
    names = [
        each.__name__ if isinstance(each, ModuleType) else type(each).__module__ for each in homes
    ]
    if "numpy" in names:
        names += [name for code in _codes(function.__code__) for name in code.co_names]
    if any("random" in name.split(".") for name in names):
        code = function.__code__
        raise InputError.of(line_of(code.co_filename, code.co_firstlineno), "rules.random")
