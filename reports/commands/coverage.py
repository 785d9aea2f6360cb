"""What `euroalm sensitivities --solvency` adds: own funds, the SCR and the coverage."""

from __future__ import annotations

from typing import Any

from rich.console import Console

from alm.analysis.sensitivities.results import Sensitivities
from alm.analysis.sensitivities.rows import COVERAGE_FIGURES, SensitivityRow
from reports.output import Rows
from reports.terminal import euros, percent, print_table, printable

_HEADERS = ["Coverage", "Points", "Std error", "Own funds", "Std error", "SCR", "Std error"]


def coverage_document(result: Sensitivities) -> dict[str, Any]:
    """The base's figures, under the names that the rows use, and the reverse stresses."""
    if (base := result.solvency) is None:
        return {}
    found: dict[str, Any] = {"rules": base.rules}
    for name in COVERAGE_FIGURES:
        found |= {name: getattr(base, name), f"{name}_error": base.standard_errors[name]}
    return found | {"reverse": result.reverse}


def reverse_rows(result: Sensitivities) -> Rows:
    for stress in result.reverse:
        yield {key: value for key, value in stress._asdict().items() if key != "tried"}


def show_coverage(result: Sensitivities, title: str, screen: Console) -> None:
    base = result.solvency
    assert base is not None
    errors = base.standard_errors
    rows = [
        ["Own funds", euros(base.own_funds), euros(errors["own_funds"])],
        ["SCR", euros(base.scr), euros(errors["scr"])],
        ["Coverage", percent(base.coverage_ratio, 1), percent(errors["coverage_ratio"], 1)],
    ]
    print_table(screen, f"{title}, under the {base.rules} rules", ["", "Base", "Std error"], rows)
    if result.rows:
        rows = [["Combined" if row.is_combined else row.name, *_cells(row)] for row in result.rows]
        print_table(screen, "The coverage, and the changes from the base", ["", *_HEADERS], rows)
    for grid in result.grids.values():
        rows = [[*levels, *_cells(row)] for levels, row in grid.cells.items()]
        print_table(screen, grid.name, [*grid.axes, *_HEADERS], rows, len(grid.axes))
        if grid.coverage_range:
            low, high = (percent(ratio, 1) for ratio in grid.coverage_range)
            screen.print(f"The coverage runs from {low} to {high}.", end="\n\n")
    # The combined stress's parts would widen the table, so they are listed under it.
    notes = [f"{row.name}." for row in result.rows if row.is_combined]
    for line in [*notes, *(f"{stress.name}: {stress.answer}" for stress in result.reverse)]:
        screen.print(printable(line), soft_wrap=True)


def _cells(row: SensitivityRow) -> list[str]:
    found = row.figures()
    cells = [
        percent(found["coverage_ratio"], 1),
        f"{100 * found['coverage_ratio_change']:+z.1f}",
        f"{100 * found['coverage_ratio_change_error']:.1f}",
    ]
    for name in ("own_funds", "scr"):
        change = found[f"{name}_change"]
        cells += ["+" * (change >= 0.005) + euros(change), euros(found[f"{name}_change_error"])]
    return cells
