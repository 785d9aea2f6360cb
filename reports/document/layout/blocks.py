"""What a section is made of: figures, and tables for the page, the workbook or both."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import partial
from typing import NamedTuple, TypeAlias

from matplotlib.figure import Figure

from reports.document.tables.cells import ReportTable


class ReportChart(NamedTuple):
    """A figure still to be drawn. Its caption is `chart.KEY.reading` in page.toml."""

    key: str
    draw: Callable[..., Figure]


class Placed(NamedTuple):
    """A table for the page alone, or for the workbook alone. A bare `ReportTable` goes in both."""

    table: ReportTable
    on_page: bool


Block: TypeAlias = ReportChart | ReportTable | Placed
Blocks: TypeAlias = Iterator[Block]


def chart(draw: Callable[..., Figure], *arguments: object, key: str = "") -> ReportChart:
    return ReportChart(key or draw.__name__, partial(draw, *arguments))


def sheets(*tables: ReportTable) -> Blocks:
    return (Placed(table, on_page=False) for table in tables)
