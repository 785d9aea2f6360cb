"""What a second run found changed, and the output of `euroalm rerun`."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import partial
from typing import Any, NamedTuple

from rich.console import Console

from assumptions.support.notebook import Tabular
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


@dataclass(frozen=True)
class Rerun(Tabular):
    """`inputs` and `figures` count what was compared. `problems` stopped the second run.

    Other `software` is no failure by itself.
    """

    _shown = ("reproduced", "inputs", "figures", "changes", "software", "problems")

    inputs: int
    figures: int
    changes: list[Change]
    software: list[Change]
    problems: list[str]

    @property
    def reproduced(self) -> bool:
        return not (self.changes or self.problems)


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
    document = {"reproduced": result.reproduced, **vars(result)}
    return Output("rerun", document, {}, partial(_show, result))


def _show(result: Rerun, screen: Console) -> None:
    for kind, title in _TITLES.items():
        found = [each for each in result.changes + result.software if each.kind == kind]
        shown = found[:_MOST_SHOWN] if kind == "figure" else found
        if len(shown) < len(found):
            title += f": {len(found):,} of {result.figures:,} (--json lists them all)"
        if shown:
            rows = [[each.name, _brief(each.recorded), _brief(each.now)] for each in shown]
            print_table(screen, title, ["", "Recorded", "Now"], rows, 1 if kind == "figure" else 3)
    for problem in result.problems:
        screen.print(printable(f"The study no longer runs. {problem}"), soft_wrap=True)
    if result.reproduced:
        counts = f"{result.inputs} inputs are unchanged, and {result.figures:,} figures agree"
        screen.print(printable(f"Reproduced: {counts}.", "bold green"), soft_wrap=True)
    else:
        is_same = result.figures and all(each.kind != "figure" for each in result.changes)
        verdict = "The figures agree, but not all else." if is_same else "Not reproduced."
        screen.print(printable(verdict, "bold red"))


def _brief(value: Any) -> str:
    if isinstance(value, float):
        return f"{value:,.2f}" if abs(value) >= 1000 else f"{value:.8g}"
    if isinstance(value, str) and len(value) == 64 and value.isalnum():
        return value[:12]
    return "absent" if value is None else str(value)
