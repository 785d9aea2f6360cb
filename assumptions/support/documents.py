"""TOML and JSON from users, with bounds on what the standard library would fail or hang on."""

from __future__ import annotations

import json
import re
import tomllib
from collections.abc import Callable, Mapping
from typing import Any

from assumptions.support.errors import InputError

DEEPEST = 30
MOST_DIGITS = 19  # as in a whole number of 64 bits
# The time and memory that a dotted key takes grow as the square of its length.
_LONG_KEY = re.compile(rf"""(?:\.[ \t]*(?:[\w-]++|"[^"\n]*+"|'[^'\n]*+')[ \t]*){{{DEEPEST}}}""")


def parse_toml(text: str, place: str) -> dict[str, Any]:
    """A fault of syntax still raises `tomllib.TOMLDecodeError`, for the caller to explain."""
    if _LONG_KEY.search(text):
        raise _too_deep(place)
    return _parsed(lambda: tomllib.loads(text), tomllib.TOMLDecodeError, place)


def parse_json(text: str | bytes, place: str) -> Any:
    """A fault of syntax still raises `json.JSONDecodeError` or `UnicodeDecodeError`."""
    return _parsed(lambda: json.loads(text), (json.JSONDecodeError, UnicodeDecodeError), place)


def _parsed(parse: Callable[[], Any], of_syntax: Any, place: str) -> Any:
    try:
        document = parse()
    except of_syntax:
        raise
    except RecursionError:
        raise _too_deep(place) from None
    except ValueError:  # Python converts no more than a few thousand digits
        raise _too_long(place) from None
    refuse_absurd(document, place)
    return document


def refuse_absurd(value: Any, place: str, key: str = "", depth: int = 0) -> None:
    """Refuse nesting and whole numbers that no key takes, before anything walks or prints them."""
    if depth > DEEPEST:
        raise _too_deep(place)
    if isinstance(value, int) and abs(value) >= 10**MOST_DIGITS:
        raise _too_long(f"{place}, {key}" if key else place)
    if isinstance(value, Mapping):
        for name, inner in value.items():
            refuse_absurd(inner, place, f"{key}.{name}" if key else str(name), depth + 1)
    elif isinstance(value, list | tuple):
        for inner in value:
            refuse_absurd(inner, place, key, depth + 1)


def _too_deep(place: str) -> InputError:
    return InputError.of(place, "keys.too_deep", most=DEEPEST)


def _too_long(place: str) -> InputError:
    return InputError.of(place, "keys.too_many_digits", most=MOST_DIGITS)
