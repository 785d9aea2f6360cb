"""Quotes with tenors, expiries or strikes across the top. An empty cell has no quote."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from assumptions.quotes.kinds import Quoted, quote_in_words, quote_type
from assumptions.quotes.strikes import is_bare, is_strike
from assumptions.quotes.terms import years_of
from assumptions.support.arrays import Floats
from assumptions.support.errors import InputError
from assumptions.support.notices import Notice
from assumptions.support.ranges import ANY
from assumptions.tables import Column, InputTable, TableSource, read_table
from assumptions.tables.preview import Preview, as_toml, axes_of, mapped, with_layout
from assumptions.tables.values.names import words_of
from assumptions.tables.values.units import split_unit, unit_named

AXES = {
    "expiry": r"expir\w*|options?( (tenor|term|maturity))?|exercice",
    "tenor": r"(swap )?tenors?|swaps?|underlying|sous jacent|tail",
    "strike": r"strikes?|smile|skew|moneyness|offsets?",
}
_LOOSELY = {"expiry": r"maturit\w*|echeances?", "tenor": r"durees?|length"}
_DAILY = r"\b(bps?|pbs?) (per |par )?(day|jour)\b|\bdaily (bps?|normal)\b"
_LONGEST_TENOR = 60
_LOW_VOL = 0.001
_UNITS = {0: "fraction", -2: "%", -3: "‰", -4: "bp"}


def labels_across(seen: Preview) -> list[str]:
    """The headers that are terms or strikes."""
    names = [name for name in seen.others if name != seen.corner]
    years = years_of(names)
    return [name for name, term in zip(names, years, strict=True) if term > 0 or is_strike(name)]


def are_strikes(seen: Preview, labels: Sequence[str]) -> bool:
    """Mere numbers are tenors, unless no swap lasts that long or the file speaks of strikes."""
    years = years_of(labels)
    if not all(map(is_bare, labels)):
        return bool(np.isnan(years).any()) and all(map(is_strike, labels))
    spoken = any("strike" in axes_of(text, AXES) for text in (seen.corner, *seen.titles))
    return spoken or not ((years % 1 == 0) & (years <= _LONGEST_TENOR)).all()


def term_down(source: TableSource, seen: Preview, side: str, labels: Sequence[str]) -> str:
    """Whether column `side` holds the `expiry` or the `tenor`. Only expiries are under a year."""
    if stated := {"expiry", "tenor"} & source.mapping.keys():
        return min(stated)
    # A lone word above the labels names them, as the second half of the first cell would.
    above = [title for title in seen.titles[-1:] if len(title.split()) <= 2 and axes_of(side, AXES)]
    said = _halves(side) or axes_of(" / ".join([side, *above]), AXES)
    if said[:1] == ["strike"]:
        raise InputError.of(source.label, "quotes.strikes_down")
    short_down, short_across = ((years_of(texts) < 1).any() for texts in (seen.texts(side), labels))
    shown = None if short_down == short_across else "expiry" if short_down else "tenor"
    if len(said) == 2 and shown in (None, said[0]):
        return said[0]
    # A lone "Tenor" may head the column below it or the row beside it.
    if said == ["tenor"] and shown:
        return shown
    if "tenor" not in said and (shown != "tenor" or said == ["expiry"]):
        return shown or "expiry"
    raise InputError.of(source.label, "quotes.unclear_axes", corner=side, quoted=as_toml(side))


def _halves(corner: str) -> list[str]:
    """The axes of a first cell in two halves, where a word may be plain only beside the other."""
    halves = re.split(r"[\\/|]| x ", corner)
    if len(halves) != 2 or len(axes_of(corner, AXES)) > 1:
        return []
    said = [(axes_of(half, AXES) or axes_of(half, _LOOSELY) or [""])[0] for half in halves]
    return said if set(said) == {"expiry", "tenor"} else []


def type_of_grid(source: TableSource, seen: Preview, quote: str | None) -> Quoted:
    """From its first cell, the study or its title."""
    texts = (seen.corner, *seen.titles)
    for text in texts:
        if re.search(_DAILY, words_of(text)) and not _are_yearly(seen):
            raise InputError.of(source.label, "quotes.daily", text=text)
    spoken = next(filter(None, map(quote_in_words, texts)), None)
    kind = quote_type(seen.corner) or quote_type(quote or "") or spoken
    if kind is None:
        raise InputError.of(source.label, "quotes.grid_type")
    return kind


def _are_yearly(seen: Preview) -> bool:
    """Whether any quote is over 20 bp, which no market moves by in an ordinary day."""
    cells = (text for name in labels_across(seen) for text in seen.texts(name))
    return any(re.match(r"([2-9]\d|\d{3})\b", cell) for cell in cells)


def _in_its_unit(kind: Quoted, source: TableSource, seen: Preview) -> Quoted:
    if stated := unit_named(source.layout.units.get(kind.name, "")):
        return replace(kind, power=stated.power)
    for text in () if kind.power else (seen.corner, *seen.titles):
        text = re.sub(r"(?i)\b(strike|offset|moneyness|shift)[^,;)]*", "", text)
        if re.search(r"\b(bps?|pbs?|basis points|points de base)\b", words_of(text)):
            return replace(kind, power=-4)
        if re.search(r"(?<!\d)(?<!\d )%", text):
            return replace(kind, power=-2)
    return kind


def read_grid(
    source: TableSource,
    seen: Preview,
    kind: Quoted,
    across: Mapping[str, Mapping[str, float]],
    columns: Sequence[Column],
) -> tuple[InputTable, Floats, list[str]]:
    """One row for each quote, with what `across` says of its header; the quotes; their headers."""
    kind = _in_its_unit(kind, source, seen)
    # The unit in a header is its strike's, and that in the first cell is the quotes'.
    units = dict.fromkeys(across, _UNITS[kind.power])
    in_corner = unit_named(split_unit(seen.corner)[1])
    if not (in_corner and in_corner.quantity == "time"):
        units |= {name: "years" for name, header in source.mapping.items() if header == seen.corner}
    own = {
        name: unit
        for name, unit in source.layout.units.items()
        if name not in (kind.name, "strike", "strike_offset") or name in seen.found
    }
    source = mapped(with_layout(source, units=units | own), **{name: name for name in across})
    money = [name for name, facts in across.items() if facts.get("strike_offset") == 0]
    lenient = kind if not money else replace(kind, range=ANY)
    quoted = [replace(lenient, name=name, aliases=(), blank=True) for name in across]
    grid = read_table(source, [*columns, *quoted])
    values, warnings = np.column_stack([grid[name] for name in across]), grid.warnings
    if money and len(across) > 1:
        wings = np.array([name != money[0] for name in across])
        level = grid[money[0]][:, None]
        shares = np.abs(values[:, wings] / np.where(level > 0, level, np.nan))
        if kind.name != "price" and (shares < 0.35).sum() > (shares >= 0.35).sum():
            values[:, wings] += level
            message = Notice("quotes.spreads_over_money", column=money[0])
            warnings += (Notice("common.at", place=grid.label, message=message),)
    offsets = all("strike_offset" in facts for facts in across.values())
    if offsets and not money and kind.name == "normal_vol" and np.nanmedian(values) < _LOW_VOL:
        raise InputError.of(source.label, "quotes.skews_alone")
    rows, places = np.nonzero(~np.isnan(values))
    if not len(rows):
        raise InputError.of(source.label, "quotes.empty_grid")
    names, values = np.array(list(across))[places].tolist(), values[rows, places]
    table = grid.take(rows)
    for index in np.flatnonzero(~kind.range.accepts(values))[:1]:
        complaint = kind.complaint(repr(float(values[index]) * 10**-kind.power))
        raise InputError(table.place(index, names[index]), *complaint)
    keys = {key for facts in across.values() for key in facts}
    added = {key: np.array([across[name].get(key, np.nan) for name in names]) for key in keys}
    listed = {**table.columns, **added}
    return (
        replace(table, columns=listed, given=table.given | keys, warnings=warnings),
        values,
        names,
    )
