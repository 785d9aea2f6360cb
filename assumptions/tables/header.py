"""Find a table's header under any title, and match its names to the expected columns."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import polars as pl

from assumptions.support.errors import Problem, nearest, suggest
from assumptions.tables.columns import Column, Years
from assumptions.tables.values.names import listed, plain
from assumptions.tables.values.units import split_unit, unit_named
from assumptions.tables.values.vocabulary import TERM_OR_DATE

ROWS_SEARCHED = 50
# A header this close to an absent column is a misspelling: ignoring it would switch a rule off.
MISSPELLING = 0.85


@dataclass(frozen=True)
class Match:
    """Where a column stands, its header and unit as written, and whether it holds dates."""

    position: int
    header: str
    unit: str = ""
    dated: bool = False


@dataclass(frozen=True)
class TableHeader:
    row: int
    names: tuple[str | None, ...]
    matches: Mapping[str, Match]
    problems: tuple[Problem, ...]

    @property
    def unused(self) -> list[int]:
        used = {match.position for match in self.matches.values()}
        return [position for position in range(len(self.names)) if position not in used]


def likely_header_row(cells: pl.DataFrame) -> int:
    """Guess the header without knowing any name: the first row that fills most of the width."""
    filled = [sum(cell is not None for cell in row) for row in cells.head(ROWS_SEARCHED).rows()]
    return next((row for row, count in enumerate(filled) if 2 * count > max(filled)), 0)


def find_header(
    cells: pl.DataFrame, columns: Sequence[Column], mapping: Mapping[str, str], label: str
) -> TableHeader:
    """The first row that has every required column and most of the names; else the best one."""
    rows = cells.head(ROWS_SEARCHED).rows() or [()]
    # Only a first guess can be all numbers, as are the generations of a mortality table.
    guess = likely_header_row(cells)
    worded = [i for i, row in enumerate(rows) if i == guess or any(map(_has_letter, row))]
    headers = [_matched(index, rows[index], columns, mapping, label) for index in worded]
    best = max(headers, key=lambda header: (len(header.matches), header.row == guess))
    required = {column.name for column in columns if column.required}
    whole = (h for h in headers if required and required <= h.matches.keys())
    header = next((h for h in whole if 2 * len(h.matches) > len(best.matches)), best)
    return replace(header, problems=(*header.problems, *_absences(header, columns, mapping, label)))


def _has_letter(cell: str | None) -> bool:
    return re.search(r"[^\W\d_]", cell or "") is not None


def _spellings(column: Column, mapping: Mapping[str, str]) -> list[tuple[Sequence[str], bool]]:
    """Groups of names, best first, and whether each names a column of dates."""
    names = [column.name, column.dates.name] if isinstance(column, Years) else [column.name]
    if mapped := [((mapping[name],), name != column.name) for name in names if name in mapping]:
        return [*mapped]
    groups: list[tuple[Sequence[str], bool]] = [
        ((column.name,), False),
        (column.other_names, False),
    ]
    if isinstance(column, Years):
        groups += [((column.dates.name,), True), (column.dates.other_names, True)]
        groups += [(TERM_OR_DATE, False)] if column.ahead else []
    return groups


def _matched(
    row: int,
    names: tuple[str | None, ...],
    columns: Sequence[Column],
    mapping: Mapping[str, str],
    label: str,
) -> TableHeader:
    whole, unitless = defaultdict(list), defaultdict(list)
    for position, name in enumerate(names):
        if name:
            whole[plain(name)].append(position)
            unitless[plain(split_unit(name)[0])].append(position)
    if names and not names[0]:
        whole[""].append(0)  # the corner of a grid
    matches: dict[str, Match] = {}
    taken: set[int] = set()
    problems = []
    # The study's mapping chooses first, then the columns that stand under their own names.
    order = sorted(columns, key=lambda c: (c.name not in mapping, plain(c.name) not in whole))
    for column in order:
        for spellings, dated in _spellings(column, mapping):
            keys = [plain(spelling) for spelling in spellings]
            found = [p for key in keys for p in (*whole[key], *unitless[key]) if p not in taken]
            found = list(dict.fromkeys(found))
            if len(found) > 1 and (column.name in mapping or not plain(column.name).isalpha()):
                found = [p for p in found if names[p] in spellings] or found
            if not found:
                continue
            headers = [names[position] or "" for position in found]
            # An identifier may have two candidates, such as an ISIN and a name; a figure may not.
            if len(found) > 1 and (column.name != "id" or len(set(map(plain, headers))) == 1):
                fault = (
                    f"column '{column.name}' appears twice, as '{headers[0]}' and '{headers[1]}'"
                )
                problems.append(
                    Problem(label, fault, f"Keep one, or {how_to_map(column, headers[0])}")
                )
            unit = split_unit(headers[0])[1]
            if plain(headers[0]) in keys and not unit_named(unit):
                unit = ""  # The brackets are part of the name that was asked for.
            matches[column.name] = Match(found[0], headers[0], unit, dated)
            taken.add(found[0])
            break
    return TableHeader(row, names, matches, tuple(problems))


def how_to_map(column: Column, header: str) -> str:
    return f'name it in the study: {{ file = "...", columns = {{ {column.name} = "{header}" }} }}.'


def _absences(
    header: TableHeader, columns: Sequence[Column], mapping: Mapping[str, str], label: str
) -> list[Problem]:
    known = [column.name for column in columns]
    known += [column.dates.name for column in columns if isinstance(column, Years)]
    problems = [
        Problem(label, f"the study maps '{key}', which is not one of its columns", suggestion)
        for key in mapping
        if key not in known and (suggestion := suggest(key, known))
    ]
    written = listed(filter(None, header.names))
    spare = {plain(split_unit(n)[0]): n for p in header.unused if (n := header.names[p])}
    for column in columns:
        if column.name in header.matches:
            continue
        spellings = [name for group, _ in _spellings(column, mapping) for name in group]
        long = [plain(name) for name in spellings if name == column.name or len(plain(name)) > 7]
        close = (nearest(name, spare, MISSPELLING) for name in long)
        near = next((spare[key] for key in close if key), None)
        if spellings[0] != column.name or column.name in mapping:
            fault = f"there is no column '{spellings[0]}', which the study maps to '{column.name}'"
            problems.append(Problem(label, fault, f"Row {header.row + 1} has: {written}."))
        elif near and column.name != "id":
            mend = f"Rename '{near}' to '{column.name}' or remove it, or {how_to_map(column, near)}"
            problems.append(Problem(label, f"there is no column '{column.name}'", mend))
        elif column.required:
            mend = f"Row {header.row + 1} has: {written}. Add it, or {how_to_map(column, '...')}"
            problems.append(Problem(label, f"there is no column '{column.name}'", mend))
    return problems
