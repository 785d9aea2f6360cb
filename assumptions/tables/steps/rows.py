"""Which rows under a header are data, and what may be wrong with their shape."""

from __future__ import annotations

import re

import numpy as np
import polars as pl

from assumptions.support.arrays import Flags, Integers
from assumptions.support.errors import Problem
from assumptions.support.notices import Notice
from assumptions.tables.columns import Number
from assumptions.tables.headers.header import NUMERIC
from assumptions.tables.steps.draft import Draft
from assumptions.tables.steps.totals import LABEL
from assumptions.tables.table import ROWS_SHOWN
from assumptions.tables.values.names import unaccented
from assumptions.tables.values.units import unit_named, units_within

LONGEST_FOOTER = 50
NOTE = re.compile(
    r"[*#©]|-{3}|={3}|\(?\d\) |\(?\d+ (rows?|lignes?|records?|enregistrements?)\b|page \d"
    r"|(sources?|notes?|lecture|champ|unites?|units?|remarques?|legende|copyright|disclaimer)\b"
    r"|(extrait|extraction|extracted|export\w*|genere|generated|edite|printed|mis a jour)\b"
    r"|(end of|fin d[ue]) |n\.?b\.? ?:|(eof|end|fin|confidenti[ae]l)$"
)
DATED = r"(\d\d?[-/. ]\w+[-/. ])?(19|20)\d\d(-\d\d-\d\d)?\.?"
ROW_COUNT = (
    r"((nombre|nb|number) (de |d'|of )(lignes|enregistrements|rows|records)|row count)\W+\d+"
)
SENTENCE_WORDS = 4


def take_filled_rows(draft: Draft, first: int) -> None:
    cells = draft.grid.cells.select(pl.any_horizontal(pl.all().is_not_null()))
    draft.set_rows(first + np.flatnonzero(cells.to_series().to_numpy()[first:]))


def leave_out_notes(draft: Draft) -> None:
    """Set aside the lines under the table: a source, a footnote, a cell typed far below it."""
    numbers = [match.position or 0 for _, match in draft.numbers()]
    tail = draft.cells.tail(min(LONGEST_FOOTER, len(draft.rows) - 1)).rows()
    start, kinds = len(draft.rows), []
    for index, row in zip(range(start - 1, 0, -1), reversed(tail), strict=False):
        filled = [cell for cell in row if cell]
        is_known = bool(NOTE.match(unaccented(filled[0])))
        is_alone = len(filled) == 1 and not re.search(LABEL, filled[0])
        cells = [row[p] or "" for p in numbers or range(len(row))]
        figures = [c for c in cells if NUMERIC.fullmatch(c) or (c[:1].isdigit() and c != filled[0])]
        if is_known and re.match(r"[^:]{1,12}: *\w", filled[0]):  # Source: ACPR, 2025
            figures = [cell for cell in figures if not re.fullmatch(DATED, cell)]
        is_count = bool(re.fullmatch(ROW_COUNT, unaccented(" ".join(filled))))
        is_figure, is_known = bool(figures) and not is_count, is_known or is_count
        if is_figure or not (is_known or len(filled) <= 2 or draft.grid.separator == ","):
            break
        is_known |= is_alone and any(each.announced for each in units_within(filled[0]))
        is_apart = draft.rows[index] > draft.rows[index - 1] + 1
        is_prose = len(filled[0].split()) >= SENTENCE_WORDS and len(set(filled)) <= 2
        kinds.append((index, ", ".join(filled), is_known))
        if is_known or (numbers and (is_prose or (is_alone and is_apart))):
            start = index
    lines = [kind for kind in reversed(kinds) if kind[0] >= start]
    for index, text, _ in lines:
        draft.notes.append(text)
        draft.effects.append(Notice("rows.note", row=int(draft.rows[index]) + 1, text=text[:80]))
    if lines and not lines[0][2]:
        draft.warn(draft.effects[-len(lines)])
    if lines:
        draft.set_rows(draft.rows[:start])


def leave_out_repeated_headers(draft: Draft) -> None:
    """Files printed by page, or joined end to end, repeat their header."""
    header = draft.grid.cells.row(draft.header.row)
    repeats = np.full(len(draft.rows), sum(map(bool, header)) > 1)
    for name, cells in zip(header, draft.cells, strict=True):
        if repeats.any():
            repeats &= cells.eq_missing(name).to_numpy()
    if repeats.any() and not repeats.all():
        draft.effects.append(Notice("rows.repeated_header", count=int(repeats.sum())))
        draft.keep(~repeats)


def units_row(draft: Draft) -> dict[str, str]:
    """By column, the units of the row under the header, if it holds nothing else."""
    below = draft.grid.cells.slice(draft.header.row + 1, 1).rows()
    cells = {c.name: below[0][m.position or 0] for c, m in draft.numbers()} if below else {}
    units = {name: cell for name, cell in cells.items() if cell}
    return units if all(map(unit_named, units.values())) else {}


def refuse_merged_amounts(draft: Draft) -> None:
    """An amount in merged cells is that of all their rows together, so it cannot go to each."""
    for column, match in draft.numbers() if draft.grid.merges else ():
        if column.is_money or column.name == "count":
            for merge in draft.grid.merges:
                rows = draft.rows[(draft.rows >= merge.rows.start) & (draft.rows < merge.rows.stop)]
                if match.position in merge.columns and len(rows) > 1:
                    draft.refuse("rows.merged_amount", match.header, cells=merge.name)
                    break


def warn_of_unseen_merges(draft: Draft) -> None:
    """In .xls, .xlsb and .ods, a merged cell or an error reads as empty, and so as a default."""
    for column, match in draft.numbers() if draft.grid.hides_formats else ():
        cells = draft.cells.to_series(match.position or 0)
        if column.blank and not np.isnan(column.default) and 0 < cells.count() < len(cells):
            draft.warn(Notice("rows.unseen_merges", kind=draft.grid.format), match.header)


def empty_points(draft: Draft, faulty: Flags) -> Flags:
    """Model points with no contract or no money, whose other cells are then often blank or 0."""
    amounts = [
        read
        for read in draft.parsed.values()
        if isinstance(read.column, Number) and read.column.is_money
    ]
    if not (amounts and draft.column("count") and faulty.any()):
        return faulty & False
    nothing = np.all([(read.values == 0) | read.empty for read in amounts], axis=0)
    stated = [*amounts, *([draft.parsed["count"]] if "count" in draft.parsed else [])]
    return faulty & nothing & np.any([(r.values == 0) & ~r.empty for r in stated], axis=0)


def misshapen(draft: Draft) -> Flags:
    """Refuse rows of a text file with too few or too many cells, as their columns have shifted."""
    grid, header, rows = draft.grid, draft.header, draft.rows
    if grid.widths is None:
        return np.zeros(len(rows), dtype=bool)
    named = max((p for p, name in enumerate(header.names) if name), default=0) + 1
    width = max(grid.widths[header.row], named)
    widths = grid.widths[rows]
    spilt = np.zeros(len(rows), dtype=bool)
    for column in grid.cells.get_columns()[width:]:
        spilt |= column.is_not_null().to_numpy()[rows]
    # Some programs end every row with a separator; one longer row among others has slipped.
    usual = max(width, widths.min())
    odd_one = (widths > usual) | (widths > np.bincount(widths).argmax()) & (widths > named)
    return (widths < named) | spilt | odd_one & (grid.separator == ",")


def shape_problems(draft: Draft, wrong: Integers) -> list[Problem]:
    widths = draft.grid.widths
    if widths is None:
        return []
    more = [Notice("rows.decimal_comma")] if draft.grid.separator == "," else []
    figures = {"width": int(widths[draft.header.row]), "advice": [Notice("rows.one_cell"), *more]}
    problems = [
        Problem.of(draft.row_place(row), "rows.misshapen", count=int(widths[row]), **figures)
        for row in wrong[:ROWS_SHOWN]
    ]
    if len(wrong) > ROWS_SHOWN:
        count = len(wrong) - ROWS_SHOWN
        problems.append(Problem.of(draft.label, "rows.more_misshapen", count=count))
    return problems
