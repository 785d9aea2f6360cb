"""Markdown that reads the same as a plain file, on a forge and under MkDocs."""

from __future__ import annotations

import json
import math
import re
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from assumptions.support.ranges import Range


def table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    """A column that is empty in every row is left out, and so is a table with no row."""
    rows = list(rows)
    kept = [index for index in range(len(header)) if any(row[index] for row in rows)]

    def line(cells: Sequence[str]) -> str:
        return "| " + " | ".join(escaped(cells[i]).replace("|", r"\|") for i in kept) + " |"

    return "\n".join([line(header), "|---" * len(kept) + "|", *map(line, rows)]) if rows else ""


def escaped(text: str) -> str:
    """Outside backticks, `<` would open a tag and `*` an emphasis."""
    parts = re.split(r"(`[^`]*`)", text)
    parts[::2] = [part.replace("<", "&lt;").replace("*", r"\*") for part in parts[::2]]
    return "".join(parts)


def anchor(heading: str) -> str:
    return re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-")


def codes(names: Iterable[str]) -> str:
    return ", ".join(f"`{name}`" for name in names)


def toml(value: Any) -> str:
    if isinstance(value, Mapping):
        return "{ " + ", ".join(f"{key} = {toml(each)}" for key, each in value.items()) + " }"
    if isinstance(value, list | tuple):
        return f"[{', '.join(map(toml, value))}]"
    return number(value) if isinstance(value, float) else json.dumps(value, ensure_ascii=False)


def number(value: float) -> str:
    return str(int(value)) if value == int(value) else f"{value:.10f}".rstrip("0")


def bounds(accepted: Range) -> str:
    if accepted.low == -math.inf:
        return "" if accepted.high == math.inf else f"up to {number(accepted.high)}"
    low = number(accepted.low)
    if accepted.high == math.inf:
        return f"above {low}" if accepted.above_low else f"{low} or more"
    high = number(accepted.high)
    return f"above {low}, up to {high}" if accepted.above_low else f"{low} to {high}"
