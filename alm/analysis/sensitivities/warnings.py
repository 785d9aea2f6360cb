"""The warnings of many runs, each said once."""

from __future__ import annotations

import re
from collections.abc import Hashable, Iterable, Sequence
from numbers import Real
from typing import Any

from alm.analysis.sensitivities.rows import SensitivityRow
from assumptions.support.notices import Notice


def summarised_warnings(base: Sequence[Notice], rows: Iterable[SensitivityRow]) -> list[Notice]:
    """The base's warnings, followed by the new ones that the sensitivities raise.

    Many rows may raise the same warning with other numbers in it. It is then given once, with the
    name of the first row and the count of the others, and not at all if the base raised it too.
    Which segregated fund raises it makes no difference: each row keeps its own warnings in full.
    """
    by_kind: dict[Hashable, dict[str, Notice]] = {}
    for row in rows:
        for warning in row.warnings:
            by_kind.setdefault(_without_numbers(warning), {}).setdefault(row.name, warning)
    found, said = list(base), set(map(_without_numbers, base))
    for kind, by_row in by_kind.items():
        if kind not in said:
            (name, warning), *others = by_row.items()
            entry = "sensitivities.in_cases" if others else "sensitivities.in_case"
            found.append(Notice(entry, case=name, others=len(others), message=warning))
    return found


def _without_numbers(figure: Any) -> Hashable:
    """A warning's code and the things that it names: one on equity is not one on property.

    Digits in a name count as numbers, so `volatility_1` and `volatility_2` go together.
    """
    if isinstance(figure, Notice):
        if figure.entry == "funds.in_fund":
            return _without_numbers(figure.figures["message"])
        return figure.entry, _without_numbers(list(figure.figures.values()))
    if isinstance(figure, list | tuple):
        return tuple(map(_without_numbers, figure))
    return None if isinstance(figure, Real) else re.sub(r"\d+", "", str(figure))
