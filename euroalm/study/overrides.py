"""Changing a study's keys, from `--set` or from Python."""

from __future__ import annotations

import os
import tomllib
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from assumptions.support.documents import parse_toml, refuse_absurd
from assumptions.support.errors import InputError
from assumptions.tables.source import TableKeys, TableSource


def parse_assignment(text: str) -> tuple[str, Any]:
    """`section.key=value`, where a bare word is a string and nothing removes the key."""
    key, equals, value = (part.strip() for part in text.partition("="))
    if not key or not equals:
        raise InputError.of(f"--set {text}", "keys.not_an_assignment")
    try:
        return key, parse_toml(f"value = {value}", f"--set {key[:80]}")["value"]
    except tomllib.TOMLDecodeError:
        return key, value or None


def with_keys(document: Mapping[str, Any], values: Mapping[str, Any]) -> dict[str, Any]:
    """A copy with each dotted key set, or removed where its value is None."""
    changed = dict(document)
    for key, value in values.items():
        *sections, last = steps = key.split(".")
        if value is None and sections and sections[0] not in changed:
            continue
        inner = changed
        for section, following in zip(sections, steps[1:], strict=True):
            if value is None and isinstance(inner.get(section), list):
                break  # a list has no key to remove
            inner[section] = _as_section(inner.get(section), following)
            inner = inner[section]
        if value is None:
            inner.pop(last, None)
        else:
            inner[last] = value
    return changed


def _as_section(present: Any, key: str) -> dict[str, Any]:
    """To set `sheet` on a table given as "a.xlsx", the name first becomes { file = "a.xlsx" }."""
    if isinstance(present, Mapping):
        return dict(present)
    names_a_table = isinstance(present, str | list | TableSource) and key in TableKeys.known_keys()
    return {"file": present} if names_a_table else {}


def texts_in(value: Any) -> list[str]:
    """Every text in a value, however deep. Some may name files."""
    if isinstance(value, Mapping | list | tuple):
        inner = value.values() if isinstance(value, Mapping) else value
        return [text for each in inner for text in texts_in(each)]
    return [value] if isinstance(value, str) else []


def settle(key: str, value: Any, folder: Path) -> Any:
    """Make a value safe to keep: a frame is copied, and a file's name becomes a full path.

    A name is looked for in the working folder, as a shell would. One that is not there is left as
    it is, to be looked for in the study's `folder`.
    """
    refuse_absurd(value, key[:80], depth=key.count("."))
    if isinstance(value, Mapping):
        return {name: settle(f"{key}.{name}", inner, folder) for name, inner in value.items()}
    if isinstance(value, list):
        return [settle(key, inner, folder) for inner in value]
    if hasattr(value, "columns"):
        return TableSource.of(value, key=key)
    name = os.fspath(value) if isinstance(value, os.PathLike) else value
    if not (isinstance(name, str) and "." in name and os.path.isfile(name)):  # noqa: PTH113
        return name
    here, there = Path(name), folder / name
    explicit = isinstance(value, os.PathLike) or name.startswith(("./", ".\\"))
    if there.is_file() and not explicit and not there.samefile(here):
        raise InputError.of(key, "keys.two_files", name=name)
    return str(here.resolve())
