"""The form in which each template hands over its rows."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TypeAlias

from assumptions.support.notices import Notice

# By row code: the row's label, and its amounts by column code. Only a bank's name is text.
Cells: TypeAlias = dict[str, tuple[Notice, Mapping[str, float | str]]]


class Ratio(float):
    """A cell that is a fraction, where all the others are euros."""


def label(name: str) -> Notice:
    return Notice(f"templates.{name}")


def one_column(column: str, rows: Mapping[str, tuple[str, float]]) -> Cells:
    return {code: (label(name), {column: amount}) for code, (name, amount) in rows.items()}
