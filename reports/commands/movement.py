"""The output of `euroalm movement`."""

from __future__ import annotations

from functools import partial
from typing import Any

from rich.console import Console

from alm.analysis.movement import Movement
from reports.commands.funds import with_funds
from reports.commands.sensitivities import signed
from reports.output import Output
from reports.terminal import euros, print_table, printable


def movement_document(result: Movement) -> dict[str, Any]:
    keys = ("best_estimate", "standard_error", "assets", "measure", "scenarios")
    return {
        "old": {key: getattr(result.old, key) for key in keys},
        "new": {key: getattr(result.new, key) for key in keys},
        "change": result.change,
        "standard_error": result.standard_error,
        "steps": result.steps,
        **({"unwinding": result.unwinding} if result.unwinding else {}),
        "warnings": result.warnings,
    }


def movement_output(result: Movement, title: str) -> Output:
    rows = [step._asdict() | {"keys": " ".join(step.keys)} for step in result.steps]
    show = partial(_show, result, title)
    tables = {"steps": lambda: rows}
    total = Output("movement", movement_document(result), tables, show, result.warnings)
    return with_funds(total, {n: movement_output(own, n) for n, own in result.funds.items()})


def _show(result: Movement, title: str, screen: Console) -> None:
    for name, own in result.funds.items():
        _show_steps(own, f"Fund {name}", screen)
    _show_steps(result, title, screen)
    for step in result.steps:
        if step.keys:
            screen.print(printable(f"{step.name}: {', '.join(step.keys)}"), soft_wrap=True)


def _show_steps(result: Movement, title: str, screen: Console) -> None:
    old, new = result.old, result.new
    rows = [["Old", euros(old.best_estimate), euros(old.standard_error), euros(old.assets)]]
    for name, _, change, error, assets, keys in result.steps:
        cells = [signed(change), euros(error), signed(assets)] if keys else ["same", "", ""]
        rows.append([f"  {name}", *cells])
        if name == "unwinding" and result.unwinding:
            parts = result.unwinding._asdict().items()
            rows += [[f"    {key.replace('_', ' ')}", signed(each), "", ""] for key, each in parts]
    rows.append(["New", euros(new.best_estimate), euros(new.standard_error), euros(new.assets)])
    whole = [signed(result.change), euros(result.standard_error), signed(new.assets - old.assets)]
    headers = ["", "Best estimate", "Std error", "Assets"]
    print_table(screen, title, headers, [*rows, ["Change", *whole]])
