"""The study's `where`, `values`, `constants` and `ignore`."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
import polars as pl

from assumptions.support.arrays import Flags
from assumptions.support.errors import nearest, raise_if_any, suggest
from assumptions.support.notices import Notice
from assumptions.tables.columns import Choice, valuation_date_of
from assumptions.tables.grid import number_texts
from assumptions.tables.headers.matching import Matcher
from assumptions.tables.steps.clues.scales import as_written
from assumptions.tables.steps.draft import Draft
from assumptions.tables.steps.rows import misshapen
from assumptions.tables.steps.totals import ROUNDING, are_sums, labelled_total
from assumptions.tables.values.dates import parse_dates
from assumptions.tables.values.names import as_key, listed
from assumptions.tables.values.units import tidy


def as_cell(value: Any) -> str | None:
    """A key's value as a file would have it."""
    if isinstance(value, float):
        return number_texts(pl.Series([value]))[0]
    return (str(value).lower() if isinstance(value, bool) else str(value).strip()) or None


def _comparable(cell: str | None) -> str | float:
    """Case and accents do not matter, and 1 is 01 and 1,0."""
    text = tidy(cell or "")
    return float(text.replace(",", ".")) if re.fullmatch(r"-?\d{1,12}([.,]\d+)?", text) else text


def _among(cells: pl.Series, values: Iterable[Any]) -> Flags:
    values = list(values)
    wanted = {_comparable(as_cell(value)) for value in values}
    written = cells.drop_nulls().unique()
    alike = [cell for cell in written if _comparable(cell) in wanted]
    texts = [str(value) for value in values if re.fullmatch(r"\d+([-/])\d+\1\d+", str(value))]
    if days := parse_dates(pl.Series(texts, dtype=pl.String)).drop_nulls().to_list():
        alike += written.filter(parse_dates(written).is_in(days)).to_list()
    return cells.is_in(alike).fill_null("" in wanted).to_numpy()


def keep_rows(draft: Draft) -> None:
    """Apply `where`. A misshapen row stays, to be refused: its cell may have slipped."""
    for name, condition in draft.source.layout.where.items():
        if not (positions := draft.header.positions(name)):
            draft.refuse_unknown("where", name)
            raise_if_any(draft.problems)
        cells, is_not = draft.cells.to_series(positions[0]), isinstance(condition, Mapping)
        given = condition["not"] if is_not else condition
        values = list(given) if isinstance(given, list | tuple) else [given]
        meant = _as_meant(draft, positions[0], cells)
        found = [_among(cells, [value]) | _among(meant, [value]) for value in values]
        kept = np.any(found, axis=0) != is_not
        written = listed(cells.drop_nulls().unique(maintain_order=True))
        key = as_key("where", {name: condition if is_not else given})
        if not kept.any():
            draft.refuse("layout.no_row_kept", key=key, name=name, values=written)
            raise_if_any(draft.problems)
        if absent := [str(v) for v, rows in zip(values, found, strict=True) if not rows.any()]:
            draft.warn(Notice("layout.value_absent", key=key, absent=absent, values=written))
        is_data = ~np.any([labelled_total(each) for each in (*draft.cells[:, :2], cells)], axis=0)
        if blank := int((cells.is_null().to_numpy() & is_data & ~kept).sum()):
            draft.warn(Notice("layout.blank_left_out", key=key, count=blank))
        kept &= ~_totals_of_all(draft, ~is_data & kept, kept)
        draft.effects.append(Notice("layout.kept", key=key, kept=int(kept.sum()), rows=len(kept)))
        draft.keep(kept | (misshapen(draft) & is_data))


def _totals_of_all(draft: Draft, labelled: Flags, kept: Flags) -> Flags:
    """Totals of the rows before `where`, which would no longer add up. An issuer's row stays."""
    cells = draft.cells
    empty = [
        cells.to_series(m.position or 0).is_null().to_numpy()
        for c, m in draft.numbers()
        if not c.blank
    ]
    found = np.zeros_like(labelled)
    for column, match in draft.numbers() if labelled.any() and not kept.all() else ():
        if column.is_money:
            found |= are_sums(
                as_written(column, cells.to_series(match.position or 0)), labelled, ROUNDING
            )
    for name, match in draft.matches.items():
        if isinstance(draft.column(name), Choice) and match.position is not None:
            empty.append(cells.to_series(match.position).is_null().to_numpy())
    return found & np.any([found & False, *empty], axis=0)


def _as_meant(draft: Draft, position: int, cells: pl.Series) -> pl.Series:
    """A column's cells in our words, so that `class = "bond"` keeps the rows marked Obligation."""
    for name, codes in draft.source.layout.values.items():
        if position in draft.header.positions(name):
            cells = _recoded(cells, codes)[0]
    for column in draft.columns:
        match = draft.matches.get(column.name)
        if match and match.position == position and isinstance(column, Choice):
            words, accepted = column.parse(cells)
            return pl.Series(words, dtype=pl.String).zip_with(pl.Series(accepted), cells)
    return cells


def _recoded(cells: pl.Series, codes: Mapping[str, Any]) -> tuple[pl.Series, int]:
    by_cell = {_comparable(code): as_cell(value) for code, value in codes.items()}
    written = [cell for cell in cells.unique() if _comparable(cell) in by_cell]
    new = pl.Series([by_cell[_comparable(cell)] for cell in written], dtype=pl.String)
    old = pl.Series(written, dtype=pl.String)
    count = int(cells.is_in(written, nulls_equal=True).sum()) if written else 0
    return cells.replace(old, new) if written else cells, count


def recode(draft: Draft) -> None:
    """Apply `values`."""
    for name, codes in draft.source.layout.values.items():
        for column in draft.named("values", name):
            if column in draft.texts:
                draft.texts[column], count = _recoded(draft.texts[column], codes)
                key = as_key("values", {name: codes})
                draft.effects.append(Notice("layout.recoded", key=key, count=count))


def recoded_operand(draft: Draft, position: int) -> pl.Series:
    cells = draft.cells.to_series(position)
    for name, codes in draft.source.layout.values.items():
        cells = _recoded(cells, codes)[0] if position in draft.header.positions(name) else cells
    return cells


def check_names(draft: Draft) -> None:
    """Refuse a key that names nothing, or a constant for a column that the file has."""
    layout, header = draft.source.layout, draft.header
    taken = {match.header: name for name, match in draft.matches.items() if match.position is None}
    spare = tuple(name if p in header.unused else None for p, name in enumerate(header.names))
    present = Matcher(spare, draft.columns, {}).matches if layout.constants else {}
    for name in layout.constants:
        if match := present.get(taken.get(name, "")):
            key = as_key("ignore", [match.header])
            draft.refuse("layout.constant_in_file", match.header, name=name, key=key)
    known = [column.name for column in draft.columns]
    for name in layout.supplied:
        if name not in taken and name not in layout.operands:
            if valuation_date_of(draft.columns) or nearest(name, known, 0.8):
                draft.refuse("layout.not_a_column", name=name, suggestion=suggest(name, known))
            else:
                draft.effects.append(Notice("layout.not_needed", name=name))
    if header.ignored:
        names = listed(header.names[p] or "" for p in sorted(header.ignored))
        draft.effects.append(Notice("layout.ignored", names=names))
    for name in layout.ignore:
        if not header.positions(name) and name not in known:
            draft.warn(Notice("layout.nothing_ignored", name=name))
