"""The page of the tables' columns.

A column's meaning is the docstring under the constant that defines it. Under a constant that holds
several, each has a line `name: meaning`. A column that tables share is explained in the first.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping
from importlib import import_module
from itertools import groupby
from typing import NamedTuple

from assumptions.tables import Choice, Column, Day, Number
from assumptions.tables.values.vocabulary import SECOND_BEST, TERM_OR_DATE, VALUES
from portfolios.dated import AHEAD, PAST
from portfolios.liabilities import products
from portfolios.liabilities.product_terms import TERMS
from tools.reference.docstrings import UnexplainedError, attribute_docstrings, by_name, one_line
from tools.reference.markdown import anchor, bounds, codes, number, table

INTRODUCTION = """\
The columns of every table that a study names. Amounts are a row's totals. Units are those that
apply [unless the file or the study gives another](../how-to/files.md#units). A header's case,
accents and punctuation do not matter, and a column's own name wins over its other headers.
A header that says more, such as an age at issue,
[is converted](../how-to/files.md#headers-that-say-more).
For any header that is not listed, use [the key `columns`](keys.md#keys-of-a-table)."""
HEADER = ("Column", "Holds", "Range", "If absent", "Meaning", "Other headers")
UNITS = {"amount": "number", "rate": "fraction", "time": "years"}


class Source(NamedTuple):
    """A table of the study: the names, in `module`, of the constants that define its columns."""

    title: str
    note: str
    module: str
    constants: str = "COLUMNS"


_RATE_QUOTES = " The quote is in a column of [its type](#types-of-quote)."
_DEFAULTS = [each.name for each in products.COLUMNS if not each.required and each not in TERMS]
SOURCES = (
    Source("Contracts", "`portfolio.contracts`.", "portfolios.liabilities.contracts"),
    Source(
        "Products",
        "`portfolio.products`. It requires `product`, and takes the terms below. It also takes"
        f" [defaults for the other tables](../how-to/products.md): {codes(_DEFAULTS)}.",
        "portfolios.liabilities.product_terms",
        "TERMS",
    ),
    Source("Annuities", "`portfolio.annuities`.", "portfolios.liabilities.annuities"),
    Source("Unit-linked", "`portfolio.unit_linked`.", "portfolios.liabilities.unit_linked"),
    Source("Schedule", "`portfolio.schedule`.", "portfolios.liabilities.schedule"),
    Source("Assets", "`portfolio.assets`.", "portfolios.assets.inventory"),
    Source(
        "Look-through",
        "`portfolio.look_through`.",
        "portfolios.assets.inventory",
        "HOLDING_COLUMNS",
    ),
    Source(
        "Mortality",
        "The tables of `[mortality]`. They may also be [grids](../how-to/life-tables.md).",
        "assumptions.mortality.layouts",
        "AGES QX LX SEX GENERATION SENIORITY ISSUE_AGES",
    ),
    Source("Age shifts", "`mortality.age_shift`.", "assumptions.mortality.age_shifts"),
    Source(
        "Lapses",
        "`lapse.structural` and `lapse.partial`. They may also be"
        " [grids](../how-to/life-tables.md#lapse-tables).",
        "assumptions.lapse.rate_tables",
        "RATE PRODUCT SENIORITY AGE",
    ),
    Source("Curve", "`curve.file`.", "esg.curves.tables", "MATURITY RATE"),
    Source(
        "Swaps", "`solvency.curve_2027.swaps`.", "esg.curves.extrapolation_2027", "SWAP_COLUMNS"
    ),
    Source(
        "Swaptions",
        "`calibration.swaptions`, as a list or [a grid](../how-to/calibration.md#quotes)."
        + _RATE_QUOTES,
        "assumptions.quotes.options",
        "_EXPIRY _TENOR _OF_SWAPTIONS _OPTIONAL",
    ),
    Source(
        "Caps",
        "`calibration.caps`." + _RATE_QUOTES,
        "assumptions.quotes.options",
        "_OF_CAPS _OPTIONAL",
    ),
    Source(
        "Types of quote",
        "One of these is required, and of several the first is read. A header ends in `_bp` or"
        " `_pct` unless its numbers are fractions.",
        "assumptions.quotes.kinds",
        "QUOTE_TYPES",
    ),
    Source(
        "Calls",
        "`calibration.equity_calls` and `calibration.property_calls`.",
        "assumptions.quotes.options",
        "_OF_CALLS",
    ),
    Source(
        "Spreads",
        "`credit.spreads` and `credit.sovereign.spreads`.",
        "esg.credit.spreads",
        "RATING MATURITY SPREAD",
    ),
    Source("Transitions", "`credit.transitions`.", "esg.credit.matrix", "_FROM _WEIGHT"),
    Source("Break-evens", "`inflation.break_evens`.", "esg.inflation.inflation_settings"),
)


def page() -> list[str]:
    contents = ", ".join(f"[{each.title}](#{anchor(each.title)})" for each in SOURCES)
    blocks = ["# Tables and their columns", INTRODUCTION, contents]
    known: dict[str, str] = {}
    words: dict[tuple[str, str], list[str]] = {}
    for source in SOURCES:
        columns = list(explained(source, known))
        is_dated = source.module.startswith("portfolios.") and any(
            column.name in PAST | AHEAD for column, _ in columns
        )
        rows = [_row(column, meaning, is_dated) for column, meaning in columns]
        blocks += [f"## {source.title}", source.note, table(HEADER, _joined(rows))]
        for column, _ in columns:
            for word, others in _other_words(column):
                words.setdefault((word, ", ".join(others)), []).append(column.name)
    rows = [[codes(dict.fromkeys(names)), f"`{w}`", other] for (w, other), names in words.items()]
    return [*blocks, "## Other words in cells", table(("Columns", "Word", "Also written"), rows)]


def explained(source: Source, known: dict[str, str]) -> Iterator[tuple[Column, str]]:
    """Each column with its meaning. `known` gathers the meanings, by the columns' definitions."""
    for constant in source.constants.split():
        value = getattr(import_module(source.module), constant)
        text = attribute_docstrings(source.module).get(constant, "")
        if isinstance(value, Column):
            columns, said = [value], {value.name: one_line(text)}
        else:
            columns = list(value.values() if isinstance(value, Mapping) else value)
            said = _said_of_parts(source.module, columns) | by_name(text)
        place = f"{source.module}.{constant}"
        if stray := said.keys() - {column.name for column in columns}:
            raise UnexplainedError(f"{place} explains {sorted(stray)}, but has no such column")
        for column in columns:
            meaning = said.get(column.name) or known.get(repr(column))
            if not meaning:
                raise UnexplainedError(f"{place}: explain {column.name} in a docstring under it")
            known.setdefault(repr(column), meaning)
            yield column, meaning


def _said_of_parts(module: str, columns: list[Column]) -> dict[str, str]:
    """The meanings under the module's other tuples, where these went whole into `columns`."""
    said: dict[str, str] = {}
    for name, text in attribute_docstrings(module).items():
        part = getattr(import_module(module), name)
        if isinstance(part, tuple) and all(each in columns for each in part):
            said |= by_name(text)
    return said


def _row(column: Column, meaning: str, is_dated: bool) -> list[str]:
    headers = [*column.other_names, *(SECOND_BEST.get(column.name, ()) if is_dated else ())]
    others = ", ".join(filter(None, dict.fromkeys(headers)))
    if is_dated and (dated := (PAST | AHEAD).get(column.name)):
        as_date = [*Day(dated).other_names, *(TERM_OR_DATE if column.name in AHEAD else ())]
        others += f". As a date: `{dated}`, {', '.join(as_date)}"
    accepted = bounds(column.range) if isinstance(column, Number) else ""
    return [f"`{column.name}`", _holds(column), accepted, _if_absent(column), meaning, others]


def _joined(rows: list[list[str]]) -> list[list[str]]:
    """Neighbours that differ only by their names share a row."""
    runs = groupby(rows, key=lambda row: row[1:])
    return [[", ".join(row[0] for row in run), *rest] for rest, run in runs]


def _holds(column: Column) -> str:
    if isinstance(column, Choice):
        return codes(column.choices)
    if not isinstance(column, Number):
        return "date" if isinstance(column, Day) else "text"
    unit = "euros" if column.is_money else UNITS[column.unit.quantity or "amount"]
    return f"whole {unit}" if column.range.whole else unit


def _if_absent(column: Column) -> str:
    default = column.default
    if column.required:
        return "required"
    if isinstance(default, int | float):
        return "" if math.isnan(default) else "no end" if math.isinf(default) else number(default)
    return f"`{default}`" if default else ""


def _other_words(column: Column) -> Iterator[tuple[str, tuple[str, ...]]]:
    if isinstance(column, Choice):
        synonyms = {**VALUES, **column.synonyms}
        yield from ((word, synonyms[word]) for word in column.choices if word in synonyms)
