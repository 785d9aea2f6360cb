"""A grid's cells, each as one case."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import product
from typing import Any

from euroalm.study.sensitivity_settings import GridSettings, SensitivityCase


def cells_of(grid: GridSettings) -> dict[tuple[str, ...], SensitivityCase]:
    """By the names of their levels. The last axis runs fastest."""
    mixes = product(*grid.levels().values())
    return {tuple(level.name for level in levels): _joined(levels) for levels in mixes}


def _joined(levels: Sequence[SensitivityCase]) -> SensitivityCase:
    changes: dict[str, Any] = {"set": {}, "add": {}, "multiply": {}, "shock": {}}
    for level in levels:
        for verb, found in changes.items():
            given = dict(getattr(level, verb))
            found |= {k: v for k, v in given.items() if verb != "shock" or v is not None}
    return SensitivityCase.parse(
        {
            "name": ", ".join(level.name for level in levels),
            "remove": [key for level in levels for key in level.remove],
            "reprice_bonds": any(level.reprice_bonds for level in levels),
            **changes,
        }
    )
