"""The output of `euroalm allocate`."""

from __future__ import annotations

import math
from functools import partial
from typing import Any

from rich.console import Console

from alm.outlook.allocation.results import AllocationRow, Allocations
from reports.output import Output
from reports.terminal import euros, percent, print_table, printable

_KEYS = (
    *("allocations", "current", "best", "efficient", "tied_with_best", "verdict", "objective"),
    *("ruin_limit", "coverage_floor", "level", "sizes", "notes", "warnings"),
)
# Each figure's heading and its decimals as a percentage; None for an amount.
_RETURNS = {"shareholder_return": ("Shareholders", 1), "policyholder_return": ("Policyholders", 2)}
_RISKS = {
    "capital": ("Capital", None),
    "ruin_probability": ("Ruin", 3),
    "coverage_ratio": ("SCR coverage", 0),
}
_STANDINGS = {"today": "", "tied": "tied with best", "infeasible": "past the limit"}


def allocation_document(result: Allocations) -> dict[str, Any]:
    return {key: getattr(result, key) for key in _KEYS}


def allocation_output(result: Allocations, title: str) -> Output:
    rows = [row.flat() | {"best": row is result.best} for row in result.allocations]
    tables = {"allocations": lambda: rows, "current": lambda: [result.current.flat()]}
    show = partial(_show, result, title)
    return Output("allocate", allocation_document(result), tables, show, result.warnings)


def _show(result: Allocations, title: str, screen: Console) -> None:
    say, sizes = partial(screen.print, soft_wrap=True), result.sizes
    say(printable(f"{title}: allocations over one year", "bold"))
    say(f"{sizes.outer:,} first years, {sizes.paths:,} paths an allocation. ", end="")
    say("Amounts in euros, ± one standard error.", end="\n\n")
    named = {"Today": result.current} | {str(n): r for n, r in enumerate(result.allocations, 1)}

    headers = ["", "Bonds", "Equity", "Property", "Cash", *(x for x, _ in _RETURNS.values())]
    rows = [
        [name, *(percent(weight, 1) for weight in row.weights.values())]
        + [_figure(row, key, digits) for key, (_, digits) in _RETURNS.items()]
        for name, row in named.items()
    ]
    print_table(screen, "Weights and expected returns", headers, rows)
    rows = [
        [
            name,
            _STANDINGS.get(word := result.standing(row), word),
            *(_figure(row, k, d) for k, (_, d) in _RISKS.items()),
        ]
        for name, row in named.items()
    ]
    print_table(screen, "Risk", ["", "", *(label for label, _ in _RISKS.values())], rows, 2)
    say(printable(result.verdict, "bold"), end="\n\n")
    for note in result.notes:
        say(printable(note))


def _figure(row: AllocationRow, key: str, digits: int | None) -> str:
    value, error = getattr(row, key), row.standard_errors[key]
    if math.isnan(value):
        return ""
    if digits is None:
        return f"{euros(value)} ± {euros(error)}"
    return f"{percent(value, digits)} ± {100 * error:.{digits + 1}f}"
