"""The keys with which each table of the portfolio is read."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Mapping, Sequence
from datetime import date

from assumptions.support.notices import Notice
from assumptions.tables import Column, Number
from assumptions.tables.headers.header import TableHeader
from assumptions.tables.values.names import words_of
from euroalm.study.from_files.headers import (
    guess_columns,
    headers_of_units,
    is_of_units,
    reads,
    unit_needed,
)
from euroalm.study.from_files.kinds import PORTFOLIO, class_named, columns_of
from euroalm.study.from_files.lines import (
    Line,
    Remark,
    TableEntry,
    commented,
    table_lines,
    to_decide,
)
from euroalm.study.from_files.pages import Page

# What a contract's value rests on, and is 0 where no table gives it.
_TERMS = ("guaranteed_rate", "profit_share", "fee_rate")


def portfolio_lines(pages: Mapping[str, Sequence[Page]], day: date) -> Iterator[Line]:
    entries = {kind: [_entry(page, kind, day) for page in pages[kind]] for kind in PORTFOLIO}
    lent = {name for page in pages["products"] for name in given_columns(page, "products")}
    for page, entry in zip(pages["contracts"], entries["contracts"], strict=True):
        if absent := [
            name for name in _TERMS if name not in lent | given_columns(page, "contracts")
        ]:
            entry.remarks.append(to_decide("no_terms", file=page.label, names=absent))
        if not pages["unit_linked"]:
            entries["unit_linked"] += _units_beside(page, entry, day)
    yield "[portfolio]"
    for kind, found in entries.items():
        if len(found) > 1 and kind != "assets":
            yield to_decide("several_files", key=kind)
        if found:
            yield from table_lines(kind, found)
        elif kind == "assets" or (kind == "contracts" and not entries["annuities"]):
            yield from (to_decide("no_table", key=kind), *commented(f'{kind} = "{kind}.csv"'))


def given_columns(page: Page, kind: str) -> set[str]:
    columns = columns_of(kind)
    header = page.header(columns)
    return {*header.matches, *guess_columns(page, header, columns)}


def _entry(page: Page, kind: str, day: date) -> TableEntry:
    columns, entry = columns_of(kind, day), TableEntry(dict(page.keys))
    header = page.header(columns)
    if known := [f"{m.header} > {name}" for name, m in header.matches.items() if m.header != name]:
        entry.remarks.append(Remark(Notice("init.known", file=page.label, pairs=known), False))
    guesses = guess_columns(page, header, columns, kind == "unit_linked")
    for name, guess in guesses.items():
        entry.add("columns", name, guess.header)
        if guess.unit:
            remark = to_decide("unit", file=page.label, header=guess.header, unit=guess.unit)
            entry.add("units", name, guess.unit, remark)
        if guess.rivals:
            entry.remarks.append(to_decide("rivals", name=name, headers=guess.rivals))
    if guesses:
        pairs = [f"{guess.header} > {name}" for name, guess in guesses.items()]
        entry.remarks.append(to_decide("guessed", file=page.label, pairs=pairs))
    _add_per_cents(page, header, columns, entry)
    headers = {name: match.header for name, match in header.matches.items()}
    headers |= entry.keys.get("columns", {})
    keep_central_run(page, entry, headers.values())
    if kind == "assets":
        _complete_assets(page, headers, entry)
    if kind == "unit_linked" and "equity_share" not in headers:
        entry.add("constants", "equity_share", 1.0, to_decide("equity_share"))
    return entry


def _add_per_cents(
    page: Page, header: TableHeader, columns: Sequence[Column], entry: TableEntry
) -> None:
    """Rates that the reader refuses as fractions, and that would do in per cent."""
    for column in columns:
        match = header.matches.get(column.name)
        if not (isinstance(column, Number) and column.range.fraction and match) or match.unit:
            continue
        in_per_cent = unit_needed(column, page.sample(header, match.position or 0))
        if in_per_cent and not reads({"file": page.source}, [column]):
            remark = to_decide("unit", file=page.label, header=match.header, unit="%")
            entry.add("units", column.name, "%", remark)


def keep_central_run(page: Page, entry: TableEntry, read: Collection[str] = ()) -> None:
    """A product may be called "Base", so a column that the table reads splits no runs."""
    for name, (central, labels) in page.stacked_runs.items():
        if name in read:
            continue
        remark = to_decide("rows_kept", file=page.label, header=name, values=labels)
        entry.add("where", name, central, remark)


def _complete_assets(page: Page, headers: Mapping[str, str], entry: TableEntry) -> None:
    if "book_value" not in headers and "market_value" in headers:
        remark = to_decide("no_book_value", file=page.label)
        entry.add("columns", "book_value", headers["market_value"], remark)
    if "class" not in headers and (named := class_named(page)):
        remark = to_decide("class_from_name", file=page.label, name=named)
        entry.add("constants", "class", named, remark)


def _units_beside(page: Page, euros: TableEntry, day: date) -> list[TableEntry]:
    """A multi-support extract has its units in rows of their own, or in a second reserve."""
    header, units = page.header(columns_of("contracts", day)), _entry(page, "unit_linked", day)
    units.remarks = [remark for remark in units.remarks if remark not in euros.remarks]
    for position in header.unused:
        labels, name = page.labels(header, position), header.names[position]
        linked = [label for label in labels if is_of_units(words_of(label))]
        others = [label for label in labels if label not in linked]
        if name and linked and others:
            remark = to_decide("supports", file=page.label, header=name, euros=others, units=linked)
            euros.add("where", name, others, remark)
            units.add("where", name, linked)
            return [units]
    own = headers_of_units(page, header, columns_of("unit_linked", day))
    if "reserve" not in own:
        return []
    for name, theirs in own.items():
        units.add("columns", name, theirs)
    euros.keys["ignore"] = list(own.values())
    pairs = [f"{theirs} > {name}" for name, theirs in own.items()]
    units.remarks.append(to_decide("second_reserve", file=page.label, pairs=pairs))
    return [units]
