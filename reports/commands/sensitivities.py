"""The output of `euroalm sensitivities`."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

from rich.console import Console

from alm.analysis.sensitivities.durations import flat
from alm.analysis.sensitivities.grids import SensitivityGrid
from alm.analysis.sensitivities.results import Sensitivities
from alm.analysis.sensitivities.rows import SensitivityRow
from assumptions.support.notices import Notice
from esg.sampling.estimator import Estimate
from reports.commands.coverage import coverage_document, reverse_rows, show_coverage
from reports.output import Output, Rows
from reports.terminal import euros, percent, print_table, printable

UNFOLDED = 10_000  # columns: a grid reads better wide than with its cells folded
SPREAD_LABELS = {
    "mean": "Mean",
    "standard_deviation": "Standard deviation",
    "minimum": "Minimum",
    "maximum": "Maximum",
    "deviation_over_mean": "Standard deviation over the mean",
    "range_over_mean": "Range over the mean",
    "range_over_reserves": "Range over reserves",
    "range_over_own_funds": "Range over own funds (assets less best estimate)",
    "range_over_book_own_funds": "Range over book own funds",
}


def sensitivities_document(result: Sensitivities) -> dict[str, Any]:
    base = result.valuation
    return {
        "base": result.base,
        "base_standard_error": base.standard_error,
        "assets": base.assets,
        "measure": base.measure,
        "scenarios": base.scenarios,
        **coverage_document(result),
        "rows": [row.figures() for row in result.rows],
        "skipped": result.skipped,
        "durations": flat(result.durations) if result.durations else None,
        "key_rates": list(map(flat, result.key_rates)),
        "grids": list(map(_grid_document, result.grids.values())),
        "warnings": result.warnings,
    }


def _grid_document(grid: SensitivityGrid) -> dict[str, Any]:
    cells = [{"levels": levels, **row.figures()} for levels, row in grid.cells.items()]
    found = {"name": grid.name, "axes": grid.axes, "cells": cells, "spread": grid.spread}
    return found | ({"coverage_range": grid.coverage_range} if grid.coverage_range else {})


def sensitivities_output(result: Sensitivities, title: str) -> Output:
    grids, durations = list(result.grids.values()), result.durations
    every_row = [*result.rows, *(row for grid in grids for row in grid.cells.values())]
    tables: dict[str, Callable[[], Rows]] = {"sensitivities": lambda: map(_csv_row, every_row)}
    if durations:
        tables["durations"] = lambda: [flat(durations)]
    if result.key_rates:
        tables["key_rates"] = lambda: map(flat, result.key_rates)
    for number, grid in enumerate(grids, 1):
        tables[f"grid_{number}"] = partial(_grid_rows, grid)
    if grids:
        tables["grid_spreads"] = lambda: ({"grid": g.name, **g.spread._asdict()} for g in grids)
    if result.reverse:
        tables["reverse"] = partial(reverse_rows, result)
    if any(row.funds for row in every_row):
        tables["funds"] = partial(_fund_rows, every_row)
    show = partial(_show, result, title)
    return Output("sensitivities", sensitivities_document(result), tables, show, result.warnings)


def _csv_row(row: SensitivityRow) -> dict[str, Any]:
    found = row.figures() | {"warnings": " ".join(row.warnings)}
    return {key: value for key, value in found.items() if key != "funds"}


def _fund_rows(rows: Sequence[SensitivityRow]) -> Rows:
    for row in rows:
        for fund, figures in (row.funds or {}).items():
            yield {"name": row.name, "group": row.group, "fund": fund, **figures}


def _grid_rows(grid: SensitivityGrid) -> Rows:
    axes = [f"{axis} (axis)" if axis in SensitivityRow._fields else axis for axis in grid.axes]
    for levels, row in grid.cells.items():
        yield dict(zip(axes, levels, strict=True)) | _csv_row(row)


def signed(amount: float) -> str:
    text = euros(amount)
    return f"+{text}" if amount > 0 and text != "0" else text


def _show(result: Sensitivities, title: str, screen: Console) -> None:
    screen.width = UNFOLDED
    if result.solvency:
        show_coverage(result, title, screen)
    else:
        _show_best_estimates(result, title, screen)
    _show_funds(result, screen)
    by_reason: dict[Notice, list[str]] = {}
    for name, _, reason in result.skipped:
        by_reason.setdefault(reason, []).append(name)
    for reason, names in by_reason.items():
        screen.print(printable(f"Skipped {'; '.join(names)}: {reason}."), soft_wrap=True)


def _show_best_estimates(result: Sensitivities, title: str, screen: Console) -> None:
    base = result.valuation
    screen.print(printable(f"{title}, under {base.measure}", "bold"), soft_wrap=True)
    screen.print(
        f"Best estimate {euros(result.base)}, standard error {euros(base.standard_error)}\n"
        f"Own funds (assets less BE) {euros(base.assets - result.base)}",
        end="\n\n",
        soft_wrap=True,
    )
    if result.rows:
        rows = [
            [
                row.name,
                signed(row.change),
                euros(row.standard_error),
                percent(row.change / abs(result.base)) if result.base else "",
                signed(row.own_funds_change),
            ]
            for row in result.rows
        ]
        print_table(screen, "", ["", "Change in BE", "Std error", "Of BE", "In own funds"], rows)
    _show_durations(result, screen)
    for grid in result.grids.values():
        _show_grid(grid, screen)


def _show_funds(result: Sensitivities, screen: Console) -> None:
    cells = [row for grid in result.grids.values() for row in grid.cells.values()]
    rows = [
        [each["name"], each["fund"], signed(each["change"]), euros(each["standard_error"])]
        for each in _fund_rows([*result.rows, *cells])
    ]
    if rows:
        print_table(screen, "By fund", ["", "Fund", "Change in BE", "Std error"], rows, 2)


def _show_durations(result: Sensitivities, screen: Console) -> None:
    def cells(assets: Estimate, *others: Estimate, digits: int = 2) -> list[str]:
        numbers = [assets.value, *(number for each in others for number in each)]
        return [f"{number:z.{digits}f}" for number in numbers]

    rows = [[f"  {key.maturity:g}-year key rate", *cells(*key[1:])] for key in result.key_rates]
    if found := result.durations:
        bends = cells(found.assets_convexity, found.best_estimate_convexity, digits=0)
        rows.insert(0, ["Effective duration", *cells(found.assets, found.best_estimate, found.gap)])
        rows.append(["Convexity", *bends, "", ""])
    if rows:
        print_table(screen, "", ["Years", "Assets", "BE", "Std error", "Gap", "Std error"], rows)


def _show_grid(grid: SensitivityGrid, screen: Console) -> None:
    rows = [
        [
            *levels,
            *map(euros, (row.net_of_expenses, row.expenses, row.best_estimate)),
            signed(row.change),
            euros(row.standard_error),
        ]
        for levels, row in grid.cells.items()
    ]
    headers = [*grid.axes, "Net of expenses", "Expenses", "Best estimate", "Change", "Std error"]
    print_table(screen, grid.name, headers, rows, len(grid.axes))
    spread = [
        [SPREAD_LABELS[key], "" if value is None else (percent if "over" in key else euros)(value)]
        for key, value in grid.spread._asdict().items()
    ]
    noise = max(row.best_estimate_error for row in grid.cells.values())
    spread.append(["Largest standard error of a cell", euros(noise)])
    print_table(screen, "", [f"Best estimates of {len(rows)} cells", ""], spread)
