"""Warnings in the order of what they could cost, each with its headline and its section."""

from __future__ import annotations

from collections.abc import Collection, Iterable
from functools import cache
from typing import NamedTuple

from assumptions.support.notices import LANGUAGES, Notice, typeset
from reports.wording.language import Language, read_wording

# What could be wrong: any figure, the best estimate, the capital, only the precision or the
# evidence, only one side analysis, or nothing.
COSTS = ("any", "value", "capital", "precision", "aside", "none")
# A warning in one of these frames is of a side run, so its cost is at most that run's.
SIDE_RUNS = {
    "comparison.under": ("aside", "compare"),
    "sensitivities.in_case": ("aside", "sensitivities"),
    "sensitivities.in_cases": ("aside", "sensitivities"),
    "solvency.on_curve": ("capital", "scr"),
    "plan.at": ("aside", "orsa"),
    "plan.worst_at": ("aside", "orsa"),
    "allocate.under": ("aside", "allocate"),
}
ELSEWHERE = "audit"  # for a warning whose own section is left out


class Kind(NamedTuple):
    """Kinds sort from the dearest. `order` is the place in warning_kinds.toml."""

    rank: int
    order: int
    section: str
    headline: tuple[str, ...]

    @property
    def cost(self) -> str:
        return COSTS[self.rank]


class Alert(NamedTuple):
    """One line of the first screen: the warnings of one kind, and where their text is."""

    cost: str
    headline: str
    section: str
    texts: list[str]


@cache
def kinds_by_code() -> dict[str, Kind]:
    return {
        code: Kind(COSTS.index(kind["cost"]), order, kind["section"], tuple(kind["headline"]))
        for order, kind in enumerate(read_wording("warning_kinds").values())
        for code in kind["codes"]
    }


def kind_of(warning: str) -> Kind:
    """A warning of no known kind could cost anything, and is its own headline."""
    kind = kinds_by_code().get(getattr(warning, "code", ""), Kind(0, -1, ELSEWHERE, ()))
    while isinstance(warning, Notice):
        if warning.entry in SIDE_RUNS:
            cost, section = SIDE_RUNS[warning.entry]
            return kind._replace(rank=max(kind.rank, COSTS.index(cost)), section=section)
        warning = warning.figures.get("message", "")
    return kind


def ranked(warnings: Iterable[Notice]) -> list[Notice]:
    return sorted(warnings, key=kind_of)


def alerts(warnings: Iterable[Notice], sections: Collection[str], say: Language) -> list[Alert]:
    found: dict[tuple[str, str, str], list[str]] = {}
    for warning in ranked(warnings):
        kind, text = kind_of(warning), say.sentence(warning)
        words = kind.headline and typeset(kind.headline[LANGUAGES.index(say.code)], say.code)
        section = kind.section if kind.section in sections else ELSEWHERE
        found.setdefault((kind.cost, words or text, section), []).append(text)
    return [Alert(*line, texts) for line, texts in found.items()]
