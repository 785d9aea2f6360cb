"""The keys in which two studies differ. Tables compare by what they hold, wherever they lie."""

from __future__ import annotations

import filecmp
from collections.abc import Iterator, Mapping
from typing import Any

from assumptions.support.sections import Section
from assumptions.tables import TableSource
from esg.files.file_settings import Files

_HOW_READ = ("sheet", "mapping", "decimal", "encoding", "changes", "member", "layout")


def differences(old: Any, new: Any, key: str = "") -> Iterator[str]:
    if isinstance(old, Section) and isinstance(new, Section):
        before, after = dict(old), dict(new)
        for name in before | after:
            yield from differences(before.get(name), after.get(name), f"{key}.{name}".lstrip("."))
    elif not _same(old, new):
        yield key


def _same(old: Any, new: Any) -> bool:
    if old is new:
        return True
    if isinstance(old, TableSource) and isinstance(new, TableSource):
        if any(getattr(old, name) != getattr(new, name) for name in _HOW_READ):
            return False
        if old.parts or new.parts:
            return _same(old.parts, new.parts)
        if old.path and new.path:
            return filecmp.cmp(old.path, new.path, shallow=False)
        return old.grid.cells.equals(new.grid.cells)
    if isinstance(old, Files) and isinstance(new, Files):
        return _same(old.found, new.found)
    if isinstance(old, tuple | list) and isinstance(new, tuple | list):
        return len(old) == len(new) and all(map(_same, old, new))
    if isinstance(old, Mapping) and isinstance(new, Mapping):
        return old.keys() == new.keys() and all(_same(old[name], new[name]) for name in old)
    return bool(old == new)
