"""Arithmetic on a file's columns. A formula is parsed into a tree and walked: nothing is run."""

from __future__ import annotations

import ast
import re
from collections.abc import Callable, Mapping
from functools import reduce
from typing import Any

import numpy as np

from assumptions.support.arrays import Floats
from assumptions.support.errors import InputError

LONGEST = 500
OPERATORS: dict[type, Callable[..., Any]] = {
    ast.Add: np.add,
    ast.Sub: np.subtract,
    ast.Mult: np.multiply,
    ast.Div: np.divide,
    ast.Pow: np.power,
    ast.USub: np.negative,
    ast.UAdd: np.positive,
}
OF_ONE = {"abs": np.abs, "floor": np.floor, "exp": np.exp, "log": np.log, "sqrt": np.sqrt}
OF_SEVERAL = {"min": np.minimum, "max": np.maximum}
# A header in backticks, brackets or quotes, or a bare word that is not a function's name.
NAME = re.compile(
    r"`([^`]+)`|\[([^\]]+)\]|\"([^\"]+)\"|'([^']+)'|(?<![\w.])([^\W\d]\w*)\b(?!\s*\()"
)


class Formula:
    """Such as "av * pols" or "`PM fin` / 1000". `names` are its columns, `numbers` its figures."""

    def __init__(self, text: str) -> None:
        self.text = text
        self.names: list[str] = []
        self.numbers: list[float] = []
        self._symbols: dict[str, str] = {}
        try:
            if len(text) > LONGEST:
                raise SyntaxError
            source = NAME.sub(self._numbered, text).replace("^", "**").strip()
            self._tree = ast.parse(source, mode="eval").body
            self.of(dict.fromkeys(self.names, np.ones(1)))
        except (SyntaxError, ValueError, OverflowError, RecursionError, MemoryError):
            functions = [*OF_SEVERAL, *OF_ONE]
            raise InputError.of("", "layout.formula", text=text[:80], functions=functions) from None
        nodes = ast.walk(self._tree)
        self.numbers = [float(str(n.value)) for n in nodes if isinstance(n, ast.Constant)]

    def _numbered(self, found: re.Match[str]) -> str:
        self.names.append(next(filter(None, found.groups())))
        symbol = f"_{len(self.names)}"
        self._symbols[symbol] = self.names[-1]
        return f" {symbol} "

    def of(self, columns: Mapping[str, Floats]) -> Floats:
        with np.errstate(all="ignore"):
            return np.asarray(self._value(self._tree, columns), dtype=float)

    def _value(self, node: ast.expr, columns: Mapping[str, Floats]) -> Any:
        match node:
            case ast.Constant(int() | float() as number):
                return float(number)
            case ast.Name(name) if name in self._symbols:
                return columns[self._symbols[name]]
            case ast.BinOp(left, sign, right) if type(sign) in OPERATORS:
                sides = self._value(left, columns), self._value(right, columns)
                return OPERATORS[type(sign)](*sides)
            case ast.UnaryOp(sign, operand) if type(sign) in OPERATORS:
                return OPERATORS[type(sign)](self._value(operand, columns))
            case ast.Call(ast.Name(name), [operand], []) if name in OF_ONE:
                return OF_ONE[name](self._value(operand, columns))
            case ast.Call(ast.Name(name), [_, _, *_] as operands, []) if name in OF_SEVERAL:
                return reduce(OF_SEVERAL[name], (self._value(each, columns) for each in operands))
        raise SyntaxError
