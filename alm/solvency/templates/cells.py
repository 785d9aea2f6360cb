"""The form in which each template hands over its rows."""

from __future__ import annotations

from typing import TypeAlias

from assumptions.support.notices import Notice

# By row code: the row's label, and its amounts by column code.
Cells: TypeAlias = dict[str, tuple[Notice, dict[str, float]]]


def label(name: str) -> Notice:
    return Notice(f"templates.{name}")
