"""A rule that fails during a run. Its error gains the scenario, fund and shock on its way up."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from alm.user_rules.inputs import DECISIONS
from assumptions.support.errors import InputError, Problem
from assumptions.support.notices import Notice


class RuleError(InputError):
    """`row` is the scenario's place in the paths that were projected, from 0.

    `scenario` is its number in the run, from 1, or 0 for the forward path.
    """

    def __init__(self, place: str, entry: str, figures: Mapping[str, Any]) -> None:
        self._parts = place, entry, figures
        self.row: int = figures["row"]
        number, fund = figures["scenario"], figures.get("fund")
        path = Notice("rules.scenario", number=str(number)) if number else Notice("rules.forward")
        path = Notice("rules.of_fund", path=path, fund=fund) if fund else path
        if shock := figures.get("shock"):
            path = Notice("rules.of_shock", path=path, shock=shock)
        when = Notice("rules.when", year=figures["year"], path=path)
        super().__init__(*Problem.of(place, entry, when=when, **figures))

    def with_figures(self, **figures: Any) -> RuleError:
        place, entry, known = self._parts
        return RuleError(place, entry, {**known, **figures})

    def __reduce__(self) -> tuple[Any, ...]:
        return RuleError, self._parts


def what_to_return(decision: str, length: int) -> Notice:
    return Notice(f"rules.returns.{DECISIONS[decision].returns}", count=length)
