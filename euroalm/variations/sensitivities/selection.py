"""Which sensitivities a run covers: groups of the default set, and the study's own."""

from __future__ import annotations

from collections.abc import Iterable

from assumptions.support.errors import InputError, suggest
from euroalm.study.sensitivity_settings import SensitivitySettings
from euroalm.variations.sensitivities.defaults import COMBINED, COVERAGE_GROUPS, GROUPS

REVERSE = "reverse"


def chosen_names(
    settings: SensitivitySettings, only: str | Iterable[str] | None, solvency: bool
) -> list[str]:
    own, added = _own_names(settings), [COMBINED, REVERSE]
    if only is None:
        groups = COVERAGE_GROUPS if solvency else GROUPS
        return [*(groups if settings.defaults else ()), *own, *[REVERSE] * solvency]
    names, known = [only] if isinstance(only, str) else list(only), [*GROUPS, *own]
    for name in names:
        if name in added and name not in own and not solvency:
            raise InputError.of("only", "cases.only_with_solvency", name=name)
        if name not in (*known, *added):
            suggestion = suggest(name, known + added * solvency)
            raise InputError.of("only", "cases.unknown", name=name, suggestion=suggestion)
    if REVERSE in names and REVERSE not in own and not settings.reverse:
        raise InputError.of("only", "cases.no_reverse")
    return names


def refuse_taken_names(settings: SensitivitySettings, taken: list[str]) -> None:
    for name in _own_names(settings):
        if name in taken:
            raise InputError.of("sensitivities", "cases.name_taken", name=name)


def _own_names(settings: SensitivitySettings) -> list[str]:
    return [case.name for case in settings.cases] + [grid.name for grid in settings.grids]
