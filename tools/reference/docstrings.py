"""Meanings, read from docstrings. Python drops those of attributes, so they come from source."""

from __future__ import annotations

import ast
import inspect
import re
import textwrap
from functools import cache
from importlib import import_module
from itertools import pairwise
from typing import Any, NamedTuple

from euroalm.study.audit.audit_trail import PACKAGES

_SECTION = re.compile(r"^(Args|Attributes|Returns|Yields|Raises|Examples?):\n", re.MULTILINE)


class UnexplainedError(Exception):
    """Something that users can write has no meaning in the code."""


class Docstring(NamedTuple):
    """The opening prose, and the text under each title such as `Args`."""

    prose: str
    sections: dict[str, str]

    @staticmethod
    def of(thing: Any) -> Docstring:
        prose, *rest = _SECTION.split(inspect.cleandoc(thing.__doc__ or "") + "\n")
        bodies = [textwrap.dedent(body).strip() for body in rest[1::2]]
        return Docstring(prose.strip(), dict(zip(rest[::2], bodies, strict=True)))


def is_ours(thing: Any) -> bool:
    return getattr(thing, "__module__", "").partition(".")[0] in PACKAGES


def one_line(text: str) -> str:
    return " ".join(text.split())


def entries(text: str) -> dict[tuple[str, ...], str]:
    """Lines such as `a, b: meaning`, each of which may go on in indented lines."""
    lines = [one_line(line).partition(": ") for line in re.split(r"\n(?! )", text.strip()) if line]
    return {tuple(names.split(", ")): meaning for names, _, meaning in lines}


def by_name(text: str) -> dict[str, str]:
    return {name: meaning for names, meaning in entries(text).items() for name in names}


@cache
def attribute_docstrings(module: str, class_name: str | None = None) -> dict[str, str]:
    """The string under each assignment, at the top of a module or in one of its classes."""
    body = ast.parse(inspect.getsource(import_module(module))).body
    if class_name:
        body = next(n.body for n in body if isinstance(n, ast.ClassDef) and n.name == class_name)
    found = {}
    for pair in pairwise(body):
        match pair:
            case (
                ast.AnnAssign(ast.Name(name)) | ast.Assign([ast.Name(name)]),
                ast.Expr(ast.Constant(str(text))),
            ):
                found[name] = text
    return found


def meaning_of_key(section: type, key: str) -> str:
    """From under the field or, for a public class, from its `Args`; or else from a base class."""
    for base in filter(is_ours, section.__mro__):
        said = by_name(Docstring.of(base).sections.get("Args", ""))
        said |= attribute_docstrings(base.__module__, base.__name__)
        if key in said:
            return one_line(said[key])
    raise UnexplainedError(f"{section.__name__}.{key}: write a docstring under this field")
