"""The lines of a drafted study: keys, comments, and the marks of what is left to decide."""

from __future__ import annotations

import textwrap
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from assumptions.support.notices import Notice, in_language
from assumptions.tables.values.names import as_key
from euroalm.study.study_file import UNDECIDED
from reports.terminal import spelt_out

_WIDTH = 100


@dataclass(frozen=True)
class Remark:
    """A comment. One that is `undecided` is marked, and every run warns of it until it goes."""

    text: str
    undecided: bool = True

    def lines(self, language: str, indent: str = "") -> list[str]:
        text = spelt_out(in_language(self.text, language)).replace("\xa0", "\0")
        first = indent + (f"{UNDECIDED} " if self.undecided else "# ")
        wrapped = textwrap.wrap(
            text,
            _WIDTH,
            initial_indent=first,
            subsequent_indent=f"{indent}#   ",
            break_long_words=False,
            break_on_hyphens=False,
        )
        return [line.replace("\0", " ") for line in wrapped]


def to_decide(entry: str, /, **figures: Any) -> Remark:
    return Remark(Notice(f"init.{entry}", **figures))


Line = str | Remark


@dataclass
class TableEntry:
    """The keys that name a table and say how to read it, with the remarks on them."""

    keys: dict[str, Any]
    remarks: list[Remark] = field(default_factory=list)

    def add(self, group: str, name: str, value: Any, remark: Remark | None = None) -> None:
        self.keys.setdefault(group, {})[name] = value
        self.remarks += [remark] if remark else []

    def inline(self, key: str) -> str:
        return as_key(key, self.keys["file"] if len(self.keys) == 1 else self.keys)


def table_lines(key: str, entries: Sequence[TableEntry]) -> Iterator[Line]:
    """One table has a line for each key, so that each is easy to change. Several make a list."""
    for entry in entries:
        yield from entry.remarks
    if len(entries) > 1:
        yield f"{key} = ["
        yield from (f"  {each.inline(key).partition(' = ')[2]}," for each in entries)
        yield "]"
    elif len(entries[0].keys) == 1:
        yield entries[0].inline(key)
    else:
        for name, value in entries[0].keys.items():
            if isinstance(value, Mapping):
                yield from (f"{key}.{name}.{as_key(*pair)}" for pair in value.items())
            else:
                yield f"{key}.{as_key(name, value)}"


def commented(*lines: str) -> list[Line]:
    return [f"# {spelt_out(line)}" for line in lines]


def text_of(lines: Sequence[Line], language: str) -> str:
    parts = ([line] if isinstance(line, str) else line.lines(language) for line in lines)
    # JSON leaves the delete character as it is, and TOML refuses it.
    return "\n".join(line for part in parts for line in part).replace("\x7f", "\\u007f") + "\n"
