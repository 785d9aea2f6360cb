"""What a second run found changed, and the output of `euroalm rerun`."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from functools import partial
from typing import Any, NamedTuple

from rich.console import Console

from assumptions.support.notebook import Tabular
from assumptions.support.notices import Notice
from reports.output import Output
from reports.terminal import print_table, printable

# Another processor rounds otherwise, and a fit then stops at a slightly different point.
RELATIVE_TOLERANCE, ABSOLUTE_TOLERANCE = 1e-7, 1e-9
_MOST_SHOWN = 12
_TITLES = {
    "input": "Inputs that changed (SHA-256)",
    "output": "Files of the report that changed (SHA-256)",
    "setting": "Settings that changed",
    "figure": "Figures that changed",
    "version": "Software that changed",
}


class Change(NamedTuple):
    """`kind` is input, output, setting, figure or version. None stands for what is absent."""

    kind: str
    name: str
    recorded: Any
    now: Any


class CorrectionFound(NamedTuple):
    """A correction made since the report, and the `names` of the differences that it may cause."""

    id: str
    version: str
    summary: str
    names: list[str]


@dataclass(frozen=True)
class Rerun(Tabular):
    """What a second run of a report found.

    Attributes:
        reproduced: Whether nothing changed but the software.
        inputs: How many input files were compared.
        figures: How many figures were compared.
        changes: Each input, output, setting and figure that differs, with its `kind`, its `name`,
            and its value as `recorded` and `now`.
        corrections: Those made since the report that may cause some of the differences, each with
            its `id` in docs/upgrading.md, `version`, `summary` and the differences' `names`.
        unexplained: The `changes` that no correction covers.
        software: The versions that differ, which is no failure by itself.
        problems: The input errors that stopped the second run.
        notes: What else explains a difference, such as a bundled example that has changed.

    Example:
        >>> import euroalm
        >>> study = euroalm.load("demo", {"run.scenarios": 32, "horizon": 3})
        >>> _ = euroalm.report(study, "closing", only=[])
        >>> result = euroalm.rerun("closing", study.with_values({"lapse.partial": 0.02}))
        >>> result.reproduced, result.unexplained[0]
        (False, Change(kind='setting', name='lapse.partial', recorded=0.015, now=0.02))
    """

    _shown = (
        *("reproduced", "inputs", "figures", "changes", "corrections"),
        *("software", "problems", "notes"),
    )

    inputs: int
    figures: int
    changes: list[Change]
    software: list[Change]
    problems: list[str]
    corrections: list[CorrectionFound] = field(default_factory=list)
    notes: list[Notice] = field(default_factory=list)

    @property
    def reproduced(self) -> bool:
        return not (self.changes or self.problems)

    @property
    def unexplained(self) -> list[Change]:
        covered = {name for each in self.corrections for name in each.names}
        return [each for each in self.changes if name_for_corrections(each) not in covered]


def name_for_corrections(change: Change) -> str | None:
    """None for a file, which no correction excuses."""
    return {"figure": change.name, "setting": f"settings.{change.name}"}.get(change.kind)


def changes_between(kind: str, recorded: Mapping[str, Any], now: Mapping[str, Any]) -> list[Change]:
    pairs = (Change(kind, name, recorded.get(name), now.get(name)) for name in {**recorded, **now})
    return [pair for pair in pairs if pair.recorded != pair.now]


def figure_changes(recorded: Any, now: Any) -> tuple[int, list[Change]]:
    """How many were recorded, and those that moved. A later release may add figures."""
    before, after = dict(_figures("", recorded)), dict(_figures("", now))
    close = partial(math.isclose, rel_tol=RELATIVE_TOLERANCE, abs_tol=ABSOLUTE_TOLERANCE)
    return len(before), [
        Change("figure", name, value, after.get(name))
        for name, value in before.items()
        if name not in after or not close(value, after[name])
    ]


def _figures(name: str, value: Any) -> Iterator[tuple[str, float]]:
    if isinstance(value, dict):
        for key, inner in value.items():
            yield from _figures(f"{name}.{key}" if name else key, inner)
    elif isinstance(value, list):
        for index, inner in enumerate(value):
            yield from _figures(f"{name}[{index}]", inner)
    elif isinstance(value, int | float):
        yield name, value


def rerun_output(result: Rerun) -> Output:
    document = {
        "reproduced": result.reproduced,
        **vars(result),
        "unexplained": result.unexplained,
    }
    return Output("rerun", document, {}, partial(_show, result))


def _show(result: Rerun, screen: Console) -> None:
    others = result.unexplained
    for kind, title in _TITLES.items():
        found = [each for each in others + result.software if each.kind == kind]
        _print_changes(screen, title, found, result.figures)
    for correction in result.corrections:
        heading = f"Corrected in {correction.version} ({correction.id}): {correction.summary}"
        screen.print(printable(heading, "bold"), soft_wrap=True)
        names = set(correction.names)
        found = [each for each in result.changes if name_for_corrections(each) in names]
        _print_changes(screen, "What it may have moved", found, result.figures)
    for line in (*(f"The study no longer runs. {each}" for each in result.problems), *result.notes):
        screen.print(printable(line), soft_wrap=True)
    style = "bold green" if result.reproduced else "bold red"
    screen.print(printable(_verdict(result), style), soft_wrap=True)


def _print_changes(screen: Console, title: str, found: list[Change], figures: int) -> None:
    are_figures = any(each.kind == "figure" for each in found)
    shown = found[:_MOST_SHOWN] if are_figures else found
    if len(shown) < len(found):
        title += f": {len(found):,} of {figures:,} (--json lists them all)"
    if shown:
        rows = [[each.name, _brief(each.recorded), _brief(each.now)] for each in shown]
        print_table(screen, title, ["", "Recorded", "Now"], rows, 1 if are_figures else 3)


def _verdict(result: Rerun) -> str:
    if result.reproduced:
        counts = f"{result.inputs} inputs are unchanged, and {result.figures:,} figures agree"
        return f"Reproduced: {counts}."
    if result.figures and all(each.kind != "figure" for each in result.changes):
        return "The figures agree, but not all else."
    if not result.corrections or result.problems:
        return "Not reproduced."
    if others := len(result.unexplained):
        return f"Not reproduced. Differences that no listed correction covers: {others:,}."
    return "Not reproduced, but every difference is covered by a correction in docs/upgrading.md."


def _brief(value: Any) -> str:
    if isinstance(value, float):
        return f"{value:,.2f}" if abs(value) >= 1000 else f"{value:.8g}"
    if isinstance(value, str) and len(value) == 64 and value.isalnum():
        return value[:12]
    return "absent" if value is None else str(value)
