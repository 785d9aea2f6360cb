"""Rows laid out as a list, or as a paper's grid: a case on a line, and a figure in a column."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from reports.papers.rows import PaperRow

_KINDS = ("published", "computed", "± error")
_HEADERS = ("Published", "Computed", "Standard error")


class Listed(NamedTuple):
    columns: list[str]
    lines: list[tuple[PaperRow, list[str]]]


def list_of(rows: Sequence[PaperRow]) -> Listed:
    """Lay rows out as a list, one to a line. A column with nothing in it is left out."""
    cells = [row.cells() for row in rows]
    kept = [number for number in range(len(_HEADERS)) if any(each[number] for each in cells)]
    lines = [(row, [each[n] for n in kept]) for row, each in zip(rows, cells, strict=True)]
    return Listed([_HEADERS[number] for number in kept], lines)


class Line(NamedTuple):
    """A grid's published figures, computed figures or errors. Only a case's first line names it."""

    case: str
    kind: str
    cells: list[str]


class PaperGrid(NamedTuple):
    columns: list[str]
    lines: list[Line]
    verdicts: str


def grid_of(rows: Sequence[PaperRow]) -> PaperGrid:
    """Lay out rows labelled "case: column" as a grid. A line with nothing in it is left out."""
    cases: dict[str, dict[str, list[str]]] = {}
    for row in rows:
        case, _, column = row.label.rpartition(": ")
        cases.setdefault(case, {})[column] = row.cells()
    columns = list(dict.fromkeys(column for cells in cases.values() for column in cells))
    lines = []
    for case, found in cases.items():
        name = case
        for number, kind in enumerate(_KINDS):
            cells = [found[column][number] if column in found else "" for column in columns]
            if any(cells):
                lines.append(Line(name, kind, cells))
                name = ""
    if all(line.kind == "computed" for line in lines):
        lines = [line._replace(kind="") for line in lines]
    return PaperGrid(columns, lines, f"Verdict: {_verdicts(rows)}.")


def _verdicts(rows: Sequence[PaperRow]) -> str:
    """The commonest verdict, then each other one with the columns or the cells that have it."""
    (usual, _), *others = Counter(row.verdict for row in rows).most_common()
    mixed = {row.label.rpartition(": ")[2] for row in rows if row.verdict is usual}
    said = [usual.value]
    for verdict, _ in others:
        odd = [(row.label, row.label.rpartition(": ")[2]) for row in rows if row.verdict is verdict]
        places = dict.fromkeys(label if column in mixed else column for label, column in odd)
        said.append(f"{verdict} for {', '.join(places)}")
    return "; ".join(said)
