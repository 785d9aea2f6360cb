"""Life tables as statistical offices publish them: both sexes side by side, and many years."""

from __future__ import annotations

import re

from assumptions.support.errors import InputError
from assumptions.support.notices import Notice
from assumptions.tables import TableSource
from assumptions.tables.grid import CellGrid
from assumptions.tables.preview import Preview, as_toml, mapped, with_layout, with_rows
from assumptions.tables.values.names import words_of

CALENDAR_YEARS = ("year", "année", "période", "period", "calendar year")
_SEXES = {
    "both": r"deux sexes|both|ensemble|total|mixte|unisex\w*",
    "M": r"hommes?|masculin|males?|men|h|m|th ?00 02",
    "F": r"femmes?|feminin|females?|women|f|tf ?00 02",
}
_MEASURES = {
    "lx": r"lx|l x|sx|s x|survivants|survivors|survie",
    "qx": r"qx|q x|quotients?|death rates?|taux de (deces|mortalite)|mort(ality)? rates?",
}
_ROWS_SEARCHED = 50


def _said(text: str | None, meanings: dict[str, str]) -> str | None:
    words = words_of(text or "")
    return next((key for key, said in meanings.items() if re.search(rf"\b({said})\b", words)), None)


def with_sexes_in_header(grid: CellGrid) -> CellGrid:
    """INSEE writes each sex once, above its columns. Make one header of those two or three rows."""
    rows = grid.cells.head(_ROWS_SEARCHED).rows()
    first = next(
        (i for i, row in enumerate(rows) if re.match(r"\d+( ans?)?$", next(filter(None, row), ""))),
        0,
    )
    for top in range(max(first - 5, 0), first - 1):
        sexes = [_said(cell, _SEXES) for cell in rows[top]]
        if {"M", "F"} <= set(sexes) and any(
            _said(cell, _MEASURES) for row in rows[top + 1 : first] for cell in row
        ):
            names, sex = [], None
            for position, cell in enumerate(rows[top]):
                sex = cell if sexes[position] else sex
                parts = [sex or cell, *(row[position] for row in rows[top + 1 : first])]
                has_own = any(parts[1:]) or not sex
                names.append(" ".join(dict.fromkeys(filter(None, parts))) if has_own else None)
            return with_rows(grid, dict.fromkeys(range(top, first - 1), ()) | {first - 1: names})
    return grid


def with_column_of(source: TableSource, seen: Preview, sex: str | None) -> TableSource:
    """Where the sexes stand side by side, map this one's survivors, or else its death rates."""
    names = [*seen.others, *(seen.found[key] for key in ("qx", "lx") if key in seen.found)]
    sexes = {name: _said(name, _SEXES) for name in names}
    if not {"M", "F"} <= set(sexes.values()):
        return source
    own = [name for name in names if sexes[name] == (sex or "M")]
    # Lx, the years lived, follows lx wherever a table has both.
    for measure in _MEASURES:
        if chosen := [name for name in own if _said(name, _MEASURES) == measure]:
            break
    else:
        if len(own) != 1:
            return source
        texts = seen.texts(own[0])
        young, old = (
            float(re.sub(r"[^\d.]", "", text.replace(",", ".").split(".")[0]) or 0)
            for text in (texts[0], texts[-1])
        )
        chosen, measure = own, "lx" if young > old else "qx"
    rest = [name for name in names if sexes[name] and name != chosen[0]]
    return with_layout(
        mapped(source, **{measure: chosen[0]}), ignore=(*source.layout.ignore, *rest)
    )


def with_one_year(source: TableSource, seen: Preview) -> tuple[TableSource, list[Notice]]:
    """A column of years holds generations if the title says so, or periods, of which the last."""
    column = next(iter(seen.named(CALENDAR_YEARS)), None)
    if not column or "generation" in seen.found:
        return source, []
    years, title = sorted(set(seen.texts(column))), words_of(" ".join(seen.titles))
    if len(years) < 2:
        return source, []
    if re.search(r"\b(cohort|cohortes?|generations?)\b", title):
        return mapped(source, generation=column), []
    if "age" in seen.found and not re.search(r"\b(period|periode|moment)\b", title):
        figures = {"column": column, "key": as_toml(column), "last": as_toml(years[-1])}
        raise InputError.of(source.label, "mortality.several_years", **figures)
    remark = Notice("mortality.last_year", first=years[0], last=years[-1], key=as_toml(column))
    chosen = with_layout(source, where={**source.layout.where, column: [years[-1]]})
    return chosen, [Notice("common.at", place=source.label, message=remark)]
