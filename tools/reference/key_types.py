"""What a key accepts, in a study's own terms, from its annotation."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from datetime import date
from types import NoneType, UnionType
from typing import Annotated, Any, Literal, Union, get_args, get_origin

from assumptions.ratings import Grade
from assumptions.support.ranges import Range
from assumptions.support.sections import Section
from assumptions.tables import TableSource
from tools.reference.markdown import bounds, toml

_WORDS = {
    bool: "true or false",
    int: "whole number",
    float: "number",
    str: "text",
    date: "date",
    TableSource: "[table](tables.md)",
    NoneType: "",
}


def described(annotation: Any) -> str:
    """Empty where the type says nothing that a user could write, as for `Any`."""
    origin, arguments = get_origin(annotation), get_args(annotation)
    if annotation == Grade:
        return "rating"
    if origin is Annotated:
        return described(arguments[0])
    if origin is Literal:
        return ", ".join(f"`{toml(word)}`" for word in arguments)
    if origin in (Union, UnionType):
        return ", or ".join(filter(None, map(described, arguments)))
    if origin in (tuple, list):
        item = described(arguments[0])
        return f"list of {item}s" if item in ("number", "whole number", "date") else "list"
    if origin in (dict, Mapping):
        return "values by name"
    return "keys" if _is_section(annotation) else _WORDS.get(annotation, "")


def accepted_range(annotation: Any) -> str:
    # A validator of lists by year holds its range as an attribute.
    ranges = (getattr(part, "range", part) for part in _parts(annotation))
    return next((bounds(each) for each in ranges if isinstance(each, Range)), "")


def inner_section(annotation: Any) -> tuple[type[Section] | None, str]:
    """The group of keys that a key holds, and what stands between their names and its own."""
    parts = list(_parts(annotation))
    origins = {get_origin(part) for part in parts}
    step = (".NAME" if origins & {dict, Mapping} else "") + ("[]" if tuple in origins else "")
    return next(filter(_is_section, parts), None), step


def _parts(annotation: Any) -> Iterator[Any]:
    yield annotation
    for argument in get_args(annotation):
        yield from _parts(argument)


def _is_section(part: Any) -> bool:
    return isinstance(part, type) and not get_origin(part) and issubclass(part, Section)
