"""Find a table's header under any title, on one row or two, and say what it lacks."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import polars as pl

from assumptions.support.errors import Problem, nearest, suggest
from assumptions.tables.columns import Column, Number, Years, valuation_date_of
from assumptions.tables.headers.matching import Match, Matcher, Names, positions_named, spellings_of
from assumptions.tables.layout.keys import NO_LAYOUT, Layout
from assumptions.tables.values.names import as_key, listed, plain
from assumptions.tables.values.templates import CODE
from assumptions.tables.values.units import split_unit

ROWS_SEARCHED = 50
# A header this close to an absent column is a misspelling: ignoring it would switch a rule off.
MISSPELLING = 0.85
NUMERIC = re.compile(r"[-+(]?[\s.,']*\d[\d\s.,']*(?:[eE][-+]?\d+)?\)? ?[%€]?")


@dataclass(frozen=True)
class TableHeader:
    """`row` is the header's last. `spent` are the positions that the study's keys deal with."""

    row: int
    names: Names
    matches: Mapping[str, Match]
    problems: tuple[Problem, ...]
    ignored: frozenset[int] = frozenset()
    spent: frozenset[int] = frozenset()

    @property
    def unused(self) -> list[int]:
        used = {match.position for match in self.matches.values()} | self.spent
        return [position for position in range(len(self.names)) if position not in used]

    @property
    def score(self) -> int:
        return len(self.names) - len(self.unused)

    def positions(self, name: str) -> list[int]:
        """Where a key of the study points: to a header of the file, or to one of our columns."""
        match = self.matches.get(name)
        ours = [match.position] if match and match.position is not None else []
        return positions_named(self.names, name) or ours


def likely_header_row(cells: pl.DataFrame) -> int:
    """Guess the header without knowing any name: the first row that fills most of the width."""
    filled = [sum(cell is not None for cell in row) for row in cells.head(ROWS_SEARCHED).rows()]
    return next((row for row, count in enumerate(filled) if 2 * count > max(filled)), 0)


def find_header(
    cells: pl.DataFrame,
    columns: Sequence[Column],
    mapping: Mapping[str, str],
    label: str,
    layout: Layout = NO_LAYOUT,
) -> TableHeader:
    """The first row that has every required column and most of the names; else the best one."""
    supplied = Matcher(tuple(layout.supplied), columns, {}).matches
    wanted = [column for column in columns if column.name not in supplied]
    named = [*layout.where, *layout.operands]

    def matched(row: int, names: Names) -> TableHeader:
        ignored = [p for name in layout.ignore for p in positions_named(names, name)]
        if ours := [name for name in layout.ignore if not positions_named(names, name)]:
            first = Matcher(names, wanted, mapping).matches
            ignored += [first[name].position or 0 for name in ours if name in first]
        found = Matcher(names, wanted, mapping, ignored)
        spent = {*ignored, *(p for name in named for p in positions_named(names, name))}
        problems = tuple(found.problems(label))
        return TableHeader(row, names, found.matches, problems, *map(frozenset, (ignored, spent)))

    rows = cells.head(ROWS_SEARCHED + 1).rows() or [()]
    # Only a first guess can be all numbers, as are the generations of a mortality table.
    guess = likely_header_row(cells)
    worded = [i for i, row in enumerate(rows[:ROWS_SEARCHED]) if i == guess or _has_letter(row)]
    required = {column.name for column in wanted if column.required}
    headers = []
    for index in worded:
        headers.append(found := matched(index, rows[index]))
        if required and required <= found.matches.keys() and found.score == cells.width:
            break  # no later row can do better
    best = max(headers, key=lambda header: (header.score, header.row == guess))
    whole = (h for h in headers if required and required <= h.matches.keys())
    header = next((h for h in whole if 2 * h.score > best.score), best)

    for top in (header.row, header.row - 1):
        if 0 <= top < len(rows) - 1 and _may_be_one_header(rows[top], rows[top + 1]):
            both = matched(top + 1, _joined(rows[top], rows[top + 1], wanted, mapping))
            repeats = top == header.row and _only_repeats(rows[top], rows[top + 1])
            if both.score > header.score or repeats:
                header = both
                break
    own = {name: replace(match, position=None) for name, match in supplied.items()}
    header = replace(header, matches={**header.matches, **own})
    return replace(header, problems=(*header.problems, *_absences(header, columns, mapping, label)))


def _has_letter(row: Names) -> bool:
    return any(re.search(r"[^\W\d_]", cell) for cell in row if cell)


def _may_be_one_header(upper: Names, lower: Names) -> bool:
    figures = (cell for cell in (*upper, *lower) if cell and NUMERIC.fullmatch(cell))
    only_years = all(re.fullmatch(r"(19|20)\d\d", cell) for cell in figures)
    return only_years and any(upper) and any(lower)


def _only_repeats(upper: Names, lower: Names) -> bool:
    """Whether a row holds no data: only cells merged downwards, template codes or some years."""
    own = [b for a, b in zip(upper, lower, strict=True) if b and b != a and not CODE.fullmatch(b)]
    are_years = all(re.fullmatch(r"20\d\d", cell) for cell in own)
    return not own or (are_years and 1 < len(own) < sum(map(bool, upper)) and _follow(own))


def _follow(years: Sequence[str]) -> bool:
    return max(map(int, years)) - min(map(int, years)) == len(set(years)) - 1 > 0


def _joined(
    upper: Names, lower: Names, columns: Sequence[Column], mapping: Mapping[str, str]
) -> Names:
    """One name a column: `Taux` over `garanti` and `servi`, or a group's title over known names."""
    groups = (group for column in columns for group in spellings_of(column, mapping))
    known = {plain(name) for group in groups for name in group.names}
    names, group = [], None
    for top, bottom in zip(upper, lower, strict=True):
        group = top or (group if bottom else None)
        if not (group and bottom) or group == bottom:
            names.append(bottom or top)
            continue
        options = [f"{group} {bottom}", bottom, *([top] if top and CODE.fullmatch(bottom) else [])]
        usual = (name for name in options if {plain(name), plain(split_unit(name)[0])} & known)
        names.append(next(usual, options[0]))
    return tuple(names)


def _absences(
    header: TableHeader, columns: Sequence[Column], mapping: Mapping[str, str], label: str
) -> list[Problem]:
    known = [column.name for column in columns]
    known += [column.dates.name for column in columns if isinstance(column, Years)]
    problems = [
        Problem.of(label, "tables.maps_unknown", name=key, suggestion=suggest(key, known))
        for key in mapping
        if key not in known
    ]
    row = {"row": header.row + 1, "names": listed(filter(None, header.names))}
    spare = {plain(split_unit(n)[0]): n for p in header.unused if (n := header.names[p])}
    for column in (column for column in columns if column.name not in header.matches):
        name = column.name
        spellings = [each for group in spellings_of(column, mapping) for each in group.names]
        long = [plain(each) for each in spellings if each == name or len(plain(each)) > 7]
        close = (nearest(each, spare, MISSPELLING) for each in long if spare)
        near = next((spare[key] for key in close if key), None)
        if spellings[0] != name or name in mapping:
            figures = {"header": spellings[0], "column": name, **row}
            problems.append(Problem.of(label, "tables.mapped_absent", **figures))
        elif near and name != "id":
            keys = {"key": as_key("columns", {name: near}), "ignore": as_key("ignore", [near])}
            problems.append(Problem.of(label, "tables.misspelt", column=name, near=near, **keys))
        elif name == "book_value" and column.required and "market_value" in header.matches:
            key = as_key("columns", {name: header.matches["market_value"].header})
            problems.append(Problem.of(label, "tables.no_book_value", key=key, **row))
        elif column.required:
            varies = isinstance(column, Number) and not column.range.fraction
            one_value = valuation_date_of(columns) and not varies
            ways = ["columns", "constants"] if one_value else ["columns"]
            options = [as_key(way, {name: "..."}) for way in ways]
            if name == "market_value":  # as a quantity times a price
                options.append(as_key("computed", {name: "... * ..."}))
            problems.append(Problem.of(label, "tables.absent", column=name, keys=options, **row))
    return problems
