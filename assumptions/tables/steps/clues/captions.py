"""The units that a file writes outside its header: in titles, notes and groups' names."""

from __future__ import annotations

import re
from typing import NamedTuple

from assumptions.support.notices import Notice
from assumptions.tables.headers.header import NUMERIC
from assumptions.tables.headers.matching import Names
from assumptions.tables.steps.draft import Draft
from assumptions.tables.values.units import Mention, unit_named, units_within

FOREIGN = re.compile(
    r"(?i)\b(?:en|in) +(?:[km]|milliers de |millions de )?(usd|gbp|chf|jpy|dollars?|[$£])"
)
CLAUSES = re.compile(r"[;,.] (?!sauf|except)| - | et | and ")


class Caption(NamedTuple):
    """A unit written outside the header, and the positions that it stands over, if any.

    `figure` is the number that it labels, as in `Total (M€): 512` above a table in euros.
    """

    text: str
    mention: Mention
    positions: range | None = None
    figure: str | None = None


def texts_around(draft: Draft) -> list[str]:
    above = draft.grid.cells.head(draft.header.row).rows()
    return [*(cell for row in above for cell in row if cell), *draft.notes]


def captions(draft: Draft) -> list[Caption]:
    """The units above the header, under the table and in the sheet's name."""
    header, found = draft.header, []
    texts = [*draft.notes, draft.grid.sheet or ""]
    merged = {(m.rows.start, m.columns.start): m.columns for m in draft.grid.merges}
    for row, written in enumerate(draft.grid.cells.head(header.row).rows()):
        cells = _unsplit(written) if draft.grid.separator == "," else written
        filled = [position for position, cell in enumerate(cells) if cell]
        for position, following in zip(filled, [*filled[1:], len(cells)], strict=False):
            text = cells[position] or ""
            mentions = _mentions(text)
            if mentions and (figure := _figure_beside(cells, position)):
                found += [Caption(text, mention, figure=figure) for mention in mentions]
            elif filled == [0] and len(merged.get((row, 0), cells)) >= len(cells):
                texts.append(", ".join(filter(None, cells)))
            elif row < header.row - 2 or len(mentions) != 1:
                texts.append(text)
            elif text != header.names[position]:
                # A group's name reaches the next one; a bare unit may be its column's alone.
                stop = position + 1 if unit_named(text) else following
                found.append(
                    Caption(text, mentions[0], merged.get((row, position), range(position, stop)))
                )
    for text in texts:
        if foreign := FOREIGN.search(text):
            draft.warn(Notice("units.foreign", text=text[:80], currency=foreign[1]))
        for part in CLAUSES.split(text):
            label, _, figure = (each.strip() for each in part.replace("=", ":").rpartition(":"))
            own = figure if units_within(label) and _is_figure(figure) else None
            found += [Caption(part, mention, figure=own) for mention in _mentions(part)]
    return found


def _unsplit(cells: Names) -> Names:
    """A title such as `Rates per 1,000`, which a comma-separated file cuts in two."""
    filled = [cell for cell in cells if cell]
    is_cut = len(filled) == 2 and filled[0][-1].isdigit() and filled[1].startswith("000")
    return (",".join(filled), *[None] * (len(cells) - 1)) if is_cut else cells


def _is_figure(cell: str | None) -> bool:
    return bool(cell and NUMERIC.fullmatch(cell) and not re.search(r"(^|\d\.)20\d\d$", cell))


def _figure_beside(cells: Names, position: int) -> str | None:
    """The number after a label, or before a bare unit."""
    beside = position - 1 if unit_named(cells[position] or "") else position + 1
    return cells[beside] if 0 <= beside < len(cells) and _is_figure(cells[beside]) else None


def _mentions(text: str) -> list[Mention]:
    """Words such as "mois" or "euros" are units only if the text announces one."""
    signs = r"[%‰€]|^bps?$|^[km]eur|^p(er|our) ?(1|mille|thousand)"
    return [
        each
        for each in units_within(text)
        if each.announced or unit_named(text) or re.search(signs, each.word)
    ]
