"""Match the names of one row to the expected columns."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import NamedTuple

from assumptions.support.errors import Problem
from assumptions.tables.columns import Column, Number, Years, valuation_date_of
from assumptions.tables.values.dates import MONTHS
from assumptions.tables.values.names import as_key, plain
from assumptions.tables.values.periods import falls_on
from assumptions.tables.values.templates import template_field
from assumptions.tables.values.units import split_unit, tidy, unit_named, units_within
from assumptions.tables.values.vocabulary import SECOND_BEST, TERM_OR_DATE

Names = tuple[str | None, ...]
_YEAR, _MONTH = r"(?:19|20)\d\d", rf"(?:{'|'.join(MONTHS)})\.?[ _-]?"
A_DAY = (
    rf"\d\d?[/.-]\d\d?[/.-](?:\d\d){{1,2}}|{_YEAR}-?\d\d-?\d\d|31[/.]12(?:[/.]n)?\b"
    rf"|\d\d?[ _-]?{_MONTH}{_YEAR}"
)
_A_PERIOD = (
    rf"{_YEAR}[ _-]?(?:0[1-9]|1[0-2]|[tq][1-4])|\d\d?[/.-]{_YEAR}"
    rf"|(?<![a-z])(?:{_MONTH}|[tq][1-4][ _-]?){_YEAR}|{_YEAR}"
)
AS_AT = re.compile(
    rf"(?:\b(?:au|a fin|fin|as at|as of|at|end)[ _]+)?(?<![0-9])({A_DAY}|{_A_PERIOD})(?![0-9])"
)


@dataclass(frozen=True)
class Match:
    """Where a column stands, its header and unit as written, and whether it holds dates.

    `as_at` is the date in a header such as `PM au 31/12/2025`. A column that the study supplies
    has no `position`.
    """

    position: int | None
    header: str
    unit: str = ""
    dated: bool = False
    as_at: str = ""
    unit_is_stated: bool = False
    by_template: bool = False
    by_clue: bool = False


class Spelling(NamedTuple):
    names: Sequence[str]
    dated: bool = False


def spellings_of(column: Column, mapping: Mapping[str, str]) -> list[Spelling]:
    """Groups of names, best first."""
    names = [column.name, column.dates.name] if isinstance(column, Years) else [column.name]
    if mapped := [Spelling((mapping[n],), n != column.name) for n in names if n in mapping]:
        return mapped
    groups = [Spelling((column.name,)), Spelling(column.other_names)]
    if isinstance(column, Years):
        groups += [Spelling((column.dates.name,), True), Spelling(column.dates.other_names, True)]
        groups += [Spelling(TERM_OR_DATE)] if column.ahead else []
    return groups


def is_mapped(column: Column, mapping: Mapping[str, str]) -> bool:
    return column.name in mapping or (isinstance(column, Years) and column.dates.name in mapping)


def positions_named(names: Names, wanted: str) -> list[int]:
    """Where a header that the study names stands, with or without its unit."""
    filled = [(position, name) for position, name in enumerate(names) if name]
    return (
        [p for p, name in filled if name == wanted]
        or [p for p, name in filled if plain(name) == plain(wanted)]
        or [p for p, name in filled if plain(split_unit(name)[0]) == plain(wanted)]
    )


@lru_cache(maxsize=50_000)
def _stripped(header: str) -> tuple[str, str, str]:
    """A header's name, unit and date, wherever in it they stand."""
    dated = AS_AT.search(tidy(header))
    text = re.sub(r"[(\[]\s*[)\]]", "", AS_AT.sub("", tidy(header), 1)).strip(" _")
    name, unit = split_unit(text)
    if not unit and (mentions := units_within(text)):
        name, unit = mentions[0].rest, mentions[0].word
    return plain(name), unit, dated[1] if dated else ""


def _unit_in(header: str, column: Column, keys: Sequence[str]) -> str:
    """The unit in the header of a column that has been recognised."""
    written = split_unit(header)[1]
    if not isinstance(column, Number):
        return ""
    unit = unit_named(written)
    if unit and unit.quantity == "time" and not unit.suits(column.unit) and header[-1] not in ")]":
        unit, written = None, ""  # as in "Euribor 3 mois"
    if unit and (unit.is_scaled or not units_within(header)):
        return written
    scaled = [
        m.word for m in units_within(header) if m.unit.is_scaled and m.unit.suits(column.unit)
    ]
    if scaled and (header != column.name or unit):
        return scaled[0]
    # Unknown brackets may be part of the name that was asked for.
    return written if unit or plain(header) not in keys else ""


class Matcher:
    """Matches one row. Headers at `barred` positions are left alone."""

    def __init__(
        self,
        names: Names,
        columns: Sequence[Column],
        mapping: Mapping[str, str],
        barred: Sequence[int] = (),
    ) -> None:
        self.names, self.mapping = names, mapping
        self.matches: dict[str, Match] = {}
        self.twice: list[tuple[Column, list[str]]] = []
        self._day = valuation_date_of(columns)
        self._barred, self._taken = set(barred), set[int]()
        self._whole, self._unitless = defaultdict[str, list[int]](list), defaultdict(list)
        for position, name in enumerate(names):
            if name:
                self._whole[plain(name)].append(position)
                self._unitless[plain(split_unit(name)[0])].append(position)
        if names and not names[0]:
            self._whole[""].append(0)  # the corner of a grid
        # The study's mapping chooses first, then the columns that stand under their own names.
        order = sorted(
            columns, key=lambda c: (not is_mapped(c, mapping), plain(c.name) not in self._whole)
        )
        for ways in (self._by_name, self._by_clue):
            for column in order:
                if column.name not in self.matches:
                    found = next(filter(None, ways(column)), [])
                    self._take(column, [replace(m, by_clue=ways != self._by_name) for m in found])

    def problems(self, label: str) -> list[Problem]:
        return [
            Problem.of(
                label,
                "tables.column_twice",
                column=column.name,
                first=headers[0],
                second=headers[1],
                key=as_key("columns", {column.name: headers[0]}),
            )
            for column, headers in self.twice
        ]

    def _take(self, column: Column, found: list[Match]) -> None:
        if not found:
            return
        headers = [match.header for match in found]
        # An identifier may have two candidates, such as an ISIN and a name; a figure may not.
        if len(found) > 1 and (column.name != "id" or len(set(map(plain, headers))) == 1):
            self.twice.append((column, headers))
        self.matches[column.name] = found[0]
        self._taken.add(found[0].position or 0)

    def _by_name(self, column: Column) -> Iterator[list[Match]]:
        mapped = is_mapped(column, self.mapping)
        groups = spellings_of(column, self.mapping)
        for group in groups:
            yield self._spelt(column, group, shared=mapped)
        for group in groups if self.mapping else ():
            found = self._spelt(column, group, shared=True)
            yield [match for match in found if self._is_lent(match.position, column)]

    def _is_lent(self, position: int | None, column: Column) -> bool:
        """A header that the study maps to one column still serves another that needs it."""
        mapped = (match for name, match in self.matches.items() if name in self.mapping)
        return column.required and any(match.position == position for match in mapped)

    def _spelt(self, column: Column, spelling: Spelling, shared: bool = False) -> list[Match]:
        keys = [plain(name) for name in spelling.names]
        closed = self._barred if shared else self._barred | self._taken
        every = (p for key in keys for p in (*self._whole[key], *self._unitless[key]))
        found = [p for p in dict.fromkeys(every) if p not in closed]
        if len(found) > 1 and (column.name in self.mapping or not plain(column.name).isalpha()):
            found = [p for p in found if self.names[p] in spelling.names] or found
        headers = [self.names[position] or "" for position in found]
        return [
            Match(position, header, _unit_in(header, column, keys), spelling.dated)
            for position, header in zip(found, headers, strict=True)
        ]

    def _by_clue(self, column: Column) -> Iterator[list[Match]]:
        """Headers with a date or a unit inside them, the regulator's, and the second best."""
        closed = self._barred | self._taken
        free = [(p, name) for p, name in enumerate(self.names) if name and p not in closed]
        for spelling in spellings_of(column, self.mapping):
            yield self._once_stripped(column, spelling, free)
        if self._day and not is_mapped(column, self.mapping):
            lent = [(p, n) for p, n in enumerate(self.names) if n and self._is_lent(p, column)]
            fields = [(p, name) for p, name in free + lent if template_field(name) == column.name]
            yield [Match(p, name, by_template=True) for p, name in fields]
            second_best = Spelling(SECOND_BEST.get(column.name, ()))
            yield self._spelt(column, second_best)[:1]
            shared = self._spelt(column, second_best, shared=True)
            yield [match for match in shared if self._is_lent(match.position, column)][:1]

    def _once_stripped(
        self, column: Column, spelling: Spelling, free: list[tuple[int, str]]
    ) -> list[Match]:
        keys, found = {plain(name) for name in spelling.names}, []
        for position, header in free:
            name, written, as_at = _stripped(header)
            if name not in keys:
                continue
            unit = unit_named(written)
            suits = not unit or (isinstance(column, Number) and unit.suits(column.unit))
            # "PM 2025" is a reserve, but "Primes 2025" is what was paid that year.
            is_balance = not as_at or re.fullmatch(A_DAY, as_at) or (column.required and self._day)
            if suits and is_balance:
                found.append(Match(position, header, written, spelling.dated, as_at))
        year = str(self._day.year) if self._day else "none"
        exact = [match for match in found if self._day and falls_on(match.as_at, self._day)]
        return exact or [match for match in found if year in match.as_at] or found
