"""Whether a scale that a file mentions may be that of its columns."""

from __future__ import annotations

import math
import re
from collections.abc import Sequence
from pathlib import PurePath

import numpy as np
import polars as pl

from assumptions.support.arrays import Floats
from assumptions.support.notices import Notice
from assumptions.tables.columns import Number
from assumptions.tables.steps.clues.captions import Caption, texts_around
from assumptions.tables.steps.draft import Draft
from assumptions.tables.values.names import as_key, words_of
from assumptions.tables.values.numbers import Digits
from assumptions.tables.values.units import WrittenUnit, tidy, unit_named, units_within

# Scales that are not those of euros, or that may mean something else: (000), "en K", kUSD.
SCALE_HINT = re.compile(
    r"(?:\b(?:en|in) |[(\[])[km](?:$|[)\],.]| (?![€e]))|[$£]'?000|[(\[]x? ?1?[ ,.']?000s?[)\]]"
    r"|(?:\bx|[a-z] ?/|\bpar) ?1[ ,.]?000\b|\b[km](?:usd|chf|gbp|[$£])|[$£][km]\b"
    r"|\b(?:en|in) (?:centaines|dizaines|hundreds|tens)\b|\bpar milli[eo]|\bmill?\.? ?(?:€|eur)"
    r"|\b(?:scale|echelle|unites?|units?|multipli\w+)(?: \(\w*€?\))?\W+1[ ,.]?000(?:$|[ ,.]?000$)"
)
# In a header such as MT_PM_KE or ReserveKEUR.
HEADER_HINT = re.compile(r"[ _](?:k|ke|me|000s?)$|k(?:€|eur)")
UNIT_COLUMN = r"\b(unites?|units?|echelle|scale|multiplicateur|multiplier)$"
TIMES = r"\b(dur[ea]|term|maturit|echeance|tenor|expir|anciennete|seniorit|horizon|times?\b|temps)"
FILLERS = {"en", "in", "unite", "unites", "unit", "units"}
# No fund holds this many euros.
LARGEST_TOTAL = 5e11
# Few ages of contracts or terms are longer, in years.
LONGEST_YEARS = 50


def scale_hints(draft: Draft, headers: Sequence[str]) -> list[str]:
    """What suggests that the amounts under `headers` are not in euros, without settling it."""
    rows = draft.grid.cells.head(draft.header.row).rows()
    texts = [*texts_around(draft), *(" ".join(filter(None, row)) for row in rows), *headers]
    hints = [text for text in texts if SCALE_HINT.search(tidy(text))]
    hints += [header for header in headers if HEADER_HINT.search(tidy(header))]
    file = PurePath(draft.source.member or draft.source.path or "").name
    if any(_is_large(mention.unit) for mention in units_within(file)):
        hints.append(file)
    for position in draft.header.unused:
        if re.search(UNIT_COLUMN, words_of(name := draft.header.names[position] or "")):
            cells = draft.cells.to_series(position).drop_nulls().unique().sort().head(20)
            hints += [cell for cell in cells if _is_large(unit_named(cell))]
            if len(cells) == 1 and re.fullmatch(r"(?i)k|1[ ,.]?000([ ,.]?000)?", cells[0]):
                hints.append(f"{name}: {cells[0]}")
    return hints


def _is_large(unit: WrittenUnit | None) -> bool:
    return unit is not None and unit.quantity == "amount" and unit.is_scaled


def as_written(column: Number, texts: pl.Series) -> Floats:
    return np.nan_to_num(
        Digits.of(texts)
        .rewritten(None, None, column.unit)
        .cast(pl.Float64, strict=False)
        .to_numpy()
    )


def is_too_large(draft: Draft, unit: WrittenUnit, columns: Sequence[Number]) -> bool:
    totals = (as_written(column, draft.texts[column.name]).sum() for column in columns)
    return _is_large(unit) and bool(max(totals) * 10.0**unit.power > LARGEST_TOTAL)


def is_about_the_table(draft: Draft, caption: Caption, columns: Sequence[Number]) -> bool:
    """Whether a unit that names none of `columns` is theirs. If it may be, a warning says so.

    The unit of a figure above the table is the table's only if that figure is a column's sum.
    """
    word, unit = caption.mention.word, caption.mention.unit
    if caption.figure is None and (unit.quantity != "time" or _speaks_of_times(caption)):
        return True
    if not (columns and unit.is_scaled) or (caption.figure and not _is_large(unit)):
        return False
    values = [as_written(column, draft.texts[column.name]) for column in columns]
    if caption.figure:
        (figure,) = as_written(columns[0], pl.Series([caption.figure]))
        for scale in (1, 10.0**unit.power):
            if any(math.isclose(figure * scale, each.sum(), rel_tol=0.01) for each in values):
                return scale == 1
        names = [column.name for column in columns]
    else:
        longest = {c.name: each.max() for c, each in zip(columns, values, strict=True)}
        names = [name for name in longest if not name.endswith("age")]
        if not names or any(longest[name] > LONGEST_YEARS for name in names):
            return True
    key = as_key("units", dict.fromkeys(names, word))
    draft.warn(Notice("units.not_applied", text=caption.text[:80], names=names, key=key))
    return False


def _speaks_of_times(caption: Caption) -> bool:
    rest = words_of(caption.mention.rest)
    is_aside = re.search(rf"\((en |in )?{caption.mention.word}\)$", tidy(caption.text))
    return bool(is_aside or re.search(TIMES, rest) or set(rest.split()) <= FILLERS)
