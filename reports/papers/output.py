"""The output of `euroalm reproduce`."""

from __future__ import annotations

import math
from functools import partial
from pathlib import Path

from rich.console import Console

from assumptions.support.errors import InputError
from assumptions.support.files import written_whole
from assumptions.support.notices import Notice
from reports.output import Output, planned_files, write_output
from reports.papers.layout import PaperGrid, grid_of, list_of
from reports.papers.results import Reproduction
from reports.papers.rows import Verdict
from reports.terminal import print_table, printable

_CASE_WIDTH, _CELL_WIDTH = 34, 11


def reproduction_output(result: Reproduction) -> Output:
    notes = [
        {"paper": paper.name, "table": table.title, "note": table.note}
        for paper in result.papers
        for table in paper.tables
        if table.note
    ]
    citations = {paper.name: paper.citation for paper in result.papers}
    document = {"rows": result.rows, "notes": notes, "citations": citations}
    return Output("reproduce", document, {"rows": lambda: result.rows}, partial(_show, result))


def page_path(target: Path) -> Path | None:
    """Where `--out` puts the page, if it asks for one. It refuses what cannot be written."""
    if target.suffix.lower() in (".html", ".htm") and not target.is_dir():
        return target
    try:
        files = planned_files(reproduction_output(Reproduction([])), target)
    except InputError as error:
        raise InputError(*error.problems[0][:2], Notice("papers.name_an_output")) from None
    return None if target in files else target / "reproduce.html"


def write_reproduction(result: Reproduction, target: Path) -> None:
    """Write the page, the data, or both in a folder. All files are replaced, or none."""
    from reports.papers.page import page

    if (path := page_path(target)) is None:
        write_output(reproduction_output(result), target)
        return
    with written_whole(path) as draft:
        draft.write_text(page(result), encoding="utf-8")
        if path != target:
            write_output(reproduction_output(result), target)


def _show(result: Reproduction, screen: Console) -> None:
    for paper in result.papers:
        screen.print(printable(f"{paper.name}: {paper.citation}", "bold underline"), end="\n\n")
        for table in paper.tables:
            if not table.rows:
                continue
            screen.print(printable(table.title, "bold"))
            if table.note:
                screen.print(printable(table.note))
            if table.grid:
                _show_grid(grid_of(table.rows), screen)
            else:
                columns, listed = list_of(table.rows)
                lines = [[row.label, row.verdict.short, *cells] for row, cells in listed]
                print_table(screen, "", ["Figure", "Verdict", *columns], lines, text_columns=2)
    tallies = [[paper.name, *map(str, paper.tally)] for paper in result.papers]
    print_table(screen, "Number of figures by verdict", ["Paper", *Verdict], tallies)


def _show_grid(grid: PaperGrid, screen: Console) -> None:
    """Columns that the screen has no room for follow in a second table."""
    screen.print(printable(grid.verdicts))
    room = max((screen.width - _CASE_WIDTH) // _CELL_WIDTH, 2)
    across = math.ceil(len(grid.columns) / math.ceil(len(grid.columns) / room))
    for first in range(0, len(grid.columns), across):
        part = slice(first, first + across)
        lines = [[line.case, line.kind, *line.cells[part]] for line in grid.lines]
        print_table(screen, "", ["", "", *grid.columns[part]], lines, text_columns=2)
