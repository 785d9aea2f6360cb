"""The output of `euroalm orsa`."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

from rich.console import Console

from alm.outlook.plan.plan_settings import CENTRAL
from alm.outlook.plan.results import PlanPath, PlanRecord
from reports.output import Output, Rows
from reports.terminal import percent, print_table, printable
from reports.wording.language import AmountUnit

# The lines of a path's table, by their column in `PlanYear.flat`.
LABELS = {
    "long_rate": "10-year rate",
    "equity": "Equity index",
    "premiums": "Premiums",
    "surrenders": "Surrenders",
    "credited_rate": "Credited rate",
    "result": "Result before tax",
    "tax": "Tax",
    "dividend": "Dividend",
    "reserves": "Reserves in euros",
    "ppb": "PPB",
    "book_own_funds": "Book own funds",
    "unrealised_gains": "Unrealised gains",
    "assets": "Assets",
    "best_estimate": "Best estimate",
    "risk_margin": "Risk margin",
    "deferred_tax": "Deferred tax",
    "own_funds": "Own funds",
    "own_funds_error": "  std error",
    "scr": "SCR",
    "scr_error": "  std error",
    "mcr": "MCR",
    "coverage_ratio": "Coverage of the SCR",
    "coverage_ratio_error": "  std error",
    "mcr_coverage": "Coverage of the MCR",
}


def plan_document(result: PlanRecord) -> dict[str, Any]:
    """The central path's keys stand at the top, and each stress has the same under `stresses`."""
    return {
        **_path_document(result.paths[CENTRAL]),
        "stresses": {
            name: {"stress": path.stress, **_path_document(path)}
            for name, path in result.stresses.items()
        },
        "scenarios": result.scenarios,
        "rules_change": result.rules_change,
        "notes": result.notes,
        "warnings": result.warnings,
    }


def _path_document(path: PlanPath) -> dict[str, Any]:
    return {
        "years": path.years,
        "lowest": {"year": path.lowest.year, "coverage_ratio": path.lowest.coverage_ratio},
        "shortfall": path.shortfall,
        "first_year_under_scr": path.first_year_under("coverage_ratio"),
        "first_year_under_mcr": path.first_year_under("mcr_coverage"),
        "ended": path.ended,
    }


def plan_output(result: PlanRecord, title: str) -> Output:
    tables: dict[str, Callable[[], Rows]] = {"years": result.rows}
    if result.years[0].funds:
        tables["years_by_fund"] = partial(_by_fund, result)
    show = partial(_show, result, title)
    return Output("orsa", plan_document(result), tables, show, result.warnings)


def _by_fund(result: PlanRecord) -> Rows:
    rows = [
        {"path": name, "year": year.year, "fund": fund, **figures}
        for name, path in result.paths.items()
        for year in path.years
        for fund, figures in year.funds.items()
    ]
    columns = dict.fromkeys(column for row in rows for column in row)  # year 0 has only its books
    return [columns | row for row in rows]


def _show(result: PlanRecord, title: str, screen: Console) -> None:
    unit = AmountUnit.of(result.years[0].assets)
    screen.print(printable(title, "bold"), soft_wrap=True)
    screen.print(
        f"{result.scenarios:,} scenarios at each later year end, amounts in {unit.symbol}\n"
    )
    for name, path in result.paths.items():
        years = [year.flat() for year in path.years]
        rows = [["Rules", *(year["rules"] for year in years)]]
        rows += [[text, *(_cell(key, y[key], unit) for y in years)] for key, text in LABELS.items()]
        heading = "Central path" if name == CENTRAL else f"Stress: {name}"
        print_table(screen, heading, ["", *_dates(path)], rows)
    longest = max(result.paths.values(), key=lambda path: len(path.years))
    rows = []
    for name, path in result.paths.items():
        ratios = [_cell("coverage", year.coverage_ratio, unit) for year in path.years]
        blanks = [""] * (len(longest.years) - len(ratios))
        shortfall = "stopped" if path.ended else _cell("shortfall", path.shortfall, unit)
        rows.append([name, *ratios, *blanks, shortfall])
    print_table(screen, "Coverage of the SCR", ["", *_dates(longest), "Shortfall"], rows)
    for note in result.notes:
        screen.print(printable(note), soft_wrap=True)


def _dates(path: PlanPath) -> Sequence[str]:
    return [str(year.date.year) for year in path.years]


def _cell(key: str, figure: float | None, unit: AmountUnit) -> str:
    if figure is None or math.isnan(figure):
        return ""
    if "coverage" in key or key.endswith("_rate"):
        return percent(figure, 1 if "coverage" in key else 2)
    if key == "equity":
        return f"{figure:.2f}"
    return f"{figure / unit.euros:z,.{2 if key.endswith('_error') else 1}f}"
