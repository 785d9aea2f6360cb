"""Give each column its unit: from the study, its header, the cell above that, or a title."""

from __future__ import annotations

import re
from collections.abc import Mapping
from dataclasses import replace

from assumptions.support.notices import Notice
from assumptions.tables.columns import Column, Number, Years
from assumptions.tables.headers.matching import Match
from assumptions.tables.steps.clues.captions import Caption, captions
from assumptions.tables.steps.clues.scales import is_about_the_table, is_too_large, scale_hints
from assumptions.tables.steps.draft import Draft
from assumptions.tables.steps.parsing import holds_dates, may_be_fractions
from assumptions.tables.values.names import as_key, words_of
from assumptions.tables.values.numbers import Digits
from assumptions.tables.values.templates import IN_PERCENT
from assumptions.tables.values.units import Mention, split_unit, unit_named, units_within

A_DATE = r"[\d/.-]{10}|[jd]{2}/mm/[ay]{4}"
AS_IT_STANDS = {"amount": "€", "rate": "fraction", "time": "years"}


def settle_units(draft: Draft, below: Mapping[str, str]) -> None:
    """`below` has the units of the row under the header."""
    for name, word in below.items():
        if not (match := draft.matches[name]).unit:
            draft.matches[name] = replace(match, unit=word, header=f"{match.header} ({word})")
    for key, word in draft.source.layout.units.items():
        for name in draft.named("units", key):
            draft.matches[name] = replace(draft.matches[name], unit=word, unit_is_stated=True)
            if not isinstance(draft.column(name), Number):
                draft.refuse("units.not_numbers", name=name)
    _apply_captions(draft)
    _refuse_unread_scales(draft)
    for column in draft.columns:
        if isinstance(column, Number) and (found := draft.matches.get(column.name)):
            _check(draft, column, found)


def _refuse_unread_scales(draft: Draft) -> None:
    """Amounts still in euros, though the file hints at a scale or has a column of units."""
    bare = [(c, m) for c, m in draft.numbers() if c.is_money and not m.unit]
    if not (bare and scale_hints(draft, [match.header for _, match in bare])):
        return  # before the cells are searched, which takes time
    bare = [(column, match) for column, match in bare if _has_figures(draft, column)]
    if bare and (hints := scale_hints(draft, [match.header for _, match in bare])):
        names = [column.name for column, _ in bare]
        keys = [as_key("units", dict.fromkeys(names, word)) for word in ("k€", "M€", "€")]
        draft.refuse("units.unclear", text=hints[0][:80], names=names, keys=keys)


def _check(draft: Draft, column: Number, match: Match) -> None:
    """Refuse an unknown or unsuitable unit: ignored, it could be off by a thousand."""
    if not match.unit or match.dated:
        return
    unit, names = unit_named(match.unit), {"unit": match.unit, "name": column.name}
    key = _as_it_stands(column)
    if unit and not unit.suits(column.unit):
        draft.refuse("units.unsuitable", match.header, holds=column.holds, key=key, **names)
    elif not unit and not re.fullmatch(A_DATE, match.unit):
        draft.refuse("units.unknown", match.header, key=key, **names)
    elif unit and unit.is_scaled and unit != column.unit:
        unseen = draft.grid.hides_formats and unit.quantity == "rate" and not match.unit_is_stated
        if unseen and _fits_as_fractions(draft, column):
            keys = [as_key("units", {column.name: match.unit}), key]
            draft.refuse("units.format_unseen", match.header, keys=keys, **names)
        draft.effects.append(Notice("units.applied", **names))


def _as_it_stands(column: Number) -> str:
    return as_key("units", {column.name: AS_IT_STANDS[column.unit.quantity or "amount"]})


def _takes(draft: Draft, column: Number, mention: Mention) -> bool:
    """Whether a unit that is not in a column's own header may be meant for it."""
    match = draft.matches[column.name]
    if mention.unit.quantity == "amount":
        return column.is_money
    dated = isinstance(column, Years) and holds_dates(column, match, draft.texts[column.name])
    return mention.unit.quantity == column.unit.quantity and not dated


def _apply_captions(draft: Draft) -> None:
    bare = {
        column.name: (column, match)
        for column, match in draft.numbers()
        if not match.unit and not column.unit.is_scaled
    }
    for name in IN_PERCENT:
        if name in bare and bare[name][1].by_template:
            column, match = bare.pop(name)
            _apply(draft, Caption(match.header, units_within("%")[0]), [column], announce=False)
    titles, placed = [], []
    for caption in captions(draft):
        suited = [(c, m) for c, m in draft.numbers() if _takes(draft, c, caption.mention)]
        under = [c for c, m in suited if m.position in (caption.positions or ())]
        named = [c for c, m in suited if _is_named(c, m, caption.text)]
        exception = re.split(r"(?i)\b(?:sauf|except)\b", caption.text)[1:]
        if aside := [c for c, m in suited if exception and _is_named(c, m, exception[0])]:
            if untold := [bare.pop(c.name)[0] for c in aside if c.name in bare]:
                _refuse_unclear(draft, caption, untold)
            under, named = [], []
        unscaled = [c for c, _ in suited if c.name in bare and _has_figures(draft, c)]
        is_placed = (under or named) and caption.figure is None
        if not is_placed and not is_about_the_table(draft, caption, unscaled):
            continue
        if is_placed:
            chosen = [bare.pop(c.name)[0] for c in under or named if c.name in bare]
            _apply(draft, caption, chosen, announce=not under)
            placed += [caption] if chosen else []
        elif not _is_over_another(draft, caption):
            titles.append(caption)
    for caption in titles:
        chosen = [c for c, _ in bare.values() if _takes(draft, c, caption.mention)]
        chosen = [c for c in chosen if not c.name.endswith("age") and _has_figures(draft, c)]
        kind = caption.mention.unit.quantity
        rivals = {c.mention.unit for c in titles if c.mention.unit.quantity == kind}
        if chosen and len(rivals) > 1:
            _refuse_unclear(draft, caption, chosen)
        else:
            _apply(draft, caption, chosen, announce=True)
        bare = {name: pair for name, pair in bare.items() if pair[0] not in chosen}
    for caption in (c for c in placed if c.mention.unit.quantity == "amount"):
        others = [c for c, _ in bare.values() if c.is_money and _has_figures(draft, c)]
        beside = caption.positions and caption.positions.stop
        is_doubtful = caption.positions is None or (
            unit_named(caption.text)
            and any(draft.matches[c.name].position == beside for c in others)
        )
        if others and caption.mention.unit.is_scaled and is_doubtful:
            _refuse_unclear(draft, caption, others)
        elif others and caption.mention.unit.is_scaled:
            names = [column.name for column in others]
            draft.warn(Notice("units.others_in_euros", text=caption.text, names=names))


def _is_over_another(draft: Draft, caption: Caption) -> bool:
    """Whether a unit stands over an unused column, and is one of several in its row."""
    if caption.positions is None or caption.positions.start not in draft.header.unused:
        return False
    above = draft.grid.cells.slice(max(draft.header.row - 1, 0), 1).row(0)
    is_amount = caption.mention.unit.quantity == "amount"
    return bool(draft.header.names[caption.positions.start]) and (
        not is_amount or sum(map(bool, above)) > 1
    )


def _is_named(column: Number, match: Match, text: str) -> bool:
    names = (words_of(name).removesuffix("s") for name in (match.header, *column.other_names))
    return any(
        re.search(rf"\b{re.escape(name)}s?\b", words_of(text))
        for name in names
        if name[1:] and not name.isdigit()
    )


def _has_figures(draft: Draft, column: Number) -> bool:
    """Whether any cell is other than 0 and has no unit of its own."""
    return bool(draft.texts[column.name].str.contains(r"^[^%€‰]*[1-9][^%€‰]*$").any())


def _fits_as_fractions(draft: Draft, column: Number) -> bool:
    digits = Digits.of(draft.texts[column.name], rates=True)
    return _has_figures(draft, column) and may_be_fractions(column, digits)


def _apply(draft: Draft, caption: Caption, columns: list[Number], announce: bool) -> None:
    word, unit = caption.mention.word, caption.mention.unit
    columns = [column for column in columns if _has_figures(draft, column)]
    if not (columns and unit.is_scaled):
        return
    is_placed = caption.positions is not None and not announce
    if (
        unit.quantity == "rate"
        and not is_placed
        and all(_fits_as_fractions(draft, c) for c in columns)
    ):
        told = (unit in (unit_named(m.unit), c.unit) for c, m in draft.numbers())
        if not any(told):  # else the title speaks of the columns that bear its unit
            _refuse_unclear(draft, caption, columns)
        return
    if not is_placed and is_too_large(draft, unit, columns):
        _refuse_unclear(draft, caption, columns)
        return
    for column in columns:
        draft.matches[column.name] = replace(draft.matches[column.name], unit=word)
    if announce:
        names = [column.name for column in columns][:12]
        draft.warn(Notice("units.from_title", text=caption.text[:80], unit=word, names=names))


def _refuse_unclear(draft: Draft, caption: Caption, columns: list[Number]) -> None:
    plain = AS_IT_STANDS[caption.mention.unit.quantity or "amount"]
    names = [column.name for column in columns]
    keys = [as_key("units", dict.fromkeys(names, word)) for word in (caption.mention.word, plain)]
    draft.refuse("units.unclear", text=caption.text[:80], names=names, keys=keys)


def scale_written_for(draft: Draft, position: int, result: Column | None) -> str:
    """The unit, other than euros, fractions and years, that the file gives a formula's column."""
    header = draft.header.names[position] or ""
    words = [split_unit(header)[1], *(each.word for each in units_within(header))]
    is_money = isinstance(result, Number) and result.is_money
    is_other = any(m.position == position and not c.is_money for c, m in draft.numbers())
    for caption in captions(replace(draft, warnings=[])):
        is_title = (
            not (caption.positions or caption.figure) and caption.mention.unit.quantity == "amount"
        )
        in_units = any(
            key != header and draft.header.positions(key) for key in draft.source.layout.units
        )
        if position in (caption.positions or ()) or (
            is_title and is_money and not (in_units or is_other)
        ):
            words.append(caption.mention.word)
    units = {word: unit for word in words if (unit := unit_named(word)) and unit.is_scaled}
    # In "prime (€/mois)", the month is no scale.
    return next((w for w, unit in units.items() if not (is_money and unit.quantity == "time")), "")
