"""Segregated funds side by side, in the terminal and in CSV files."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import Any, TypeVar

from rich.console import Console

from reports.output import Output, Rows
from reports.terminal import euros, print_table

Result = TypeVar("Result")


def with_funds(total: Output, funds: Mapping[str, Output]) -> Output:
    """The total's output, with each fund's document under `funds` and its tables as `*_by_fund`."""
    if not funds:
        return total
    tables: dict[str, Callable[[], Rows]] = dict(total.tables)
    for table in next(iter(funds.values())).tables:
        tables[f"{table}_by_fund"] = partial(_stacked, funds, table)
    documents = {name: own.document for name, own in funds.items()}
    return replace(total, document={**total.document, "funds": documents}, tables=tables)


def _stacked(funds: Mapping[str, Output], table: str) -> Rows:
    for name, own in funds.items():
        for row in own.tables[table]():
            yield {"fund": name, **row}


def print_by_fund(
    screen: Console,
    total: Result,
    funds: Mapping[str, Result],
    headers: Sequence[str],
    amounts: Callable[[Result], Sequence[Any]],
) -> None:
    """A row of `amounts` for each fund, then the total's. A single fund prints nothing."""
    if funds:
        results = [*funds.items(), ("Total", total)]
        rows = [[name, *map(euros, amounts(result))] for name, result in results]
        print_table(screen, "", ["Fund", *headers], rows)
