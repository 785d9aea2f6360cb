"""Swaptions, caps and calls, whether they come as a list, a grid or a smile."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from assumptions.quotes.grids import (
    AXES,
    are_strikes,
    labels_across,
    read_grid,
    term_down,
    type_of_grid,
)
from assumptions.quotes.kinds import IMPLIED_VOL, QUOTE_TYPES, SHIFT, Quoted, QuoteTable, quote_type
from assumptions.quotes.strikes import index_strikes, is_strike, rate_strikes
from assumptions.quotes.terms import PairedTerm, Term, are_pairs, years_of
from assumptions.support.errors import InputError, worded
from assumptions.support.notices import Notice
from assumptions.support.ranges import INTEREST_RATE, NON_NEGATIVE, POSITIVE, Range
from assumptions.tables import Choice, Column, Day, InputTable, Number, TableSource, read_table
from assumptions.tables.preview import Preview, axes_of, mapped, preview

_EXPIRY = Term(
    "expiry",
    required=True,
    aliases=("option expiry", "option tenor", "option term", "option", "expiration"),
)
"""The option's expiry. Terms may be written `6M`, `1Yr` or `1Y6M`."""
_TENOR = Term(
    "tenor", required=True, aliases=("swap tenor", "swap term", "underlying tenor", "swap")
)
"""The swap's term. One label may give both, as `5Yx10Y`."""
# These say that a column holds the quotes, but not of what type.
_UNTYPED = ("vol", "vols", "volatility", "volatilité", "implied vol", "quote", "value", "mid")
_SHARE_OF_INDEX = Range(0.1, 10, fraction=True)
_OPTIONAL = (
    Number("strike", INTEREST_RATE, blank=True),
    Number("strike_offset", Range(-0.1, 0.1, fraction=True), blank=True),
    Number("shift", SHIFT),
    Number("weight", NON_NEGATIVE, default=1.0),
    Day("date", blank=True),
    Number("atm_strike", blank=True, quantity="rate"),
)
"""
strike: With neither this nor `strike_offset`, the option is at the money.
strike_offset: The strike's distance from the forward swap rate.
shift: For a Black volatility, in place of `calibration.shift`.
weight: How many times the quote counts. At 0 it is repriced but not fitted.
date: The day of the quote, for `calibration.average_over`.
atm_strike: Accepted but not used: the study's curve says what is at the money.
"""


@dataclass(frozen=True)
class _Strike(Number):
    range: Range = _SHARE_OF_INDEX

    def complaint(self, cell: str) -> tuple[str, str]:
        return super().complaint(cell)[0], worded("quotes.index_strike", label=cell)[1]


_OF_SWAPTIONS = (
    Term("period", default=1.0),
    Choice("kind", ("payer", "receiver"), default="payer"),
)
"""
period: The years between the swap's fixed payments.
kind: Below the money, write `receiver`.
"""
_OF_CAPS = (
    Term("maturity", required=True),
    Term("index_tenor", Range(0.019, 1)),
    Choice("kind", ("cap", "floor"), default="cap"),
)
"""
maturity: The cap's term. Its first period, whose rate is already fixed, is left out.
index_tenor: The years between fixings, in place of `calibration.cap_period`.
kind: Below the money, write `floor`.
"""
_OF_CALLS = (
    Term("expiry", required=True, aliases=("maturity",)),
    *(_Strike(name, blank=True) for name in ("strike", "forward_strike")),
    Number("weight", POSITIVE, default=1.0),
    Day("date", blank=True),
    Number(
        "implied_vol",
        Range(0.005, 1, fraction=True),
        required=True,
        aliases=("vol", "volatility", "implied volatility", "volatilité implicite"),
    ),
)
"""
expiry: Scenarios are yearly, so one that is not of whole years is left out, with a warning.
strike: A share of today's level of the price index.
forward_strike: In its place, a share of the forward. With neither, the strike is the forward.
weight: How many times the quote counts.
implied_vol: Black's volatility. A put has that of its call.
"""


def read_swaptions(source: TableSource, quote: str | None) -> QuoteTable:
    columns: list[Column] = [*_OF_SWAPTIONS, *_OPTIONAL]
    seen = preview(source, [_EXPIRY, _TENOR, *columns])
    terms, labels = [_EXPIRY, _TENOR], _grid_labels(seen)
    side = seen.found.get("expiry") or seen.found.get("tenor") or seen.corner
    has_both = len({seen.found[name] for name in seen.found.keys() & {"expiry", "tenor"}}) == 2
    if not has_both and are_pairs(seen.texts(side)):
        terms, has_both = [PairedTerm(term.name, required=True) for term in terms], True
        source = mapped(source, expiry=side, tenor=side)
    if not labels:
        return _read_list(source, seen, quote, [*terms, *columns])
    if has_both or are_strikes(seen, labels):
        if not has_both:
            source = _with_terms_of_a_smile(source, seen)
        return _read_smile(source, seen, quote, labels, [*terms, *columns], "receiver")
    down = term_down(source, seen, side, labels)
    other = "tenor" if down == "expiry" else "expiry"
    across = {
        name: {other: term} for name, term in zip(labels, years_of(labels), strict=True) if term > 0
    }
    kind, columns = type_of_grid(source, seen, quote), [Term(down, required=True), *columns]
    table, values, names = read_grid(mapped(source, **{down: side}), seen, kind, across, columns)
    if down == "tenor" and "tenor" not in source.mapping:
        remark = Notice("common.at", place=table.label, message=Notice("quotes.tenors_down"))
        table = replace(table, warnings=(*table.warnings, remark))
    return QuoteTable(table, kind.name, values, names)


def _with_terms_of_a_smile(source: TableSource, seen: Preview) -> TableSource:
    """Its first column gives one term, and the study must give the other."""
    if seen.corner not in seen.found.values():
        said = [axis for axis in axes_of(seen.corner, AXES) if axis != "strike"]
        down = said[0] if said else "tenor" if "expiry" in seen.found else "expiry"
        if seen.found.keys() & {"expiry", "tenor"} - {down}:
            return mapped(source, **{down: seen.corner})
    absent = "expiry" if "tenor" in seen.found else "tenor"
    raise InputError.of(source.label, "quotes.smile_term", term=absent)


def read_caps(source: TableSource, quote: str | None, period: float) -> QuoteTable:
    maturity, index_tenor, kind = _OF_CAPS
    columns: list[Column] = [maturity, replace(index_tenor, default=period), kind, *_OPTIONAL]
    seen = preview(source, columns)
    if labels := _grid_labels(seen):
        source = mapped(source, maturity=seen.found.get("maturity", seen.corner))
        quotes = _read_smile(source, seen, quote, labels, columns, "floor")
    else:
        quotes = _read_list(source, seen, quote, columns)
    fixed = quotes.table["maturity"] <= quotes.table["index_tenor"] + 1e-6
    quotes.table.refuse(fixed, "maturity", *worded("quotes.already_fixed"))
    return quotes


def read_calls(source: TableSource) -> InputTable:
    """Calls on an index, struck at its forward unless a strike says otherwise."""
    columns = list(_OF_CALLS[:-1])  # in a grid, the volatilities have no column of their own
    seen = preview(source, _OF_CALLS)
    labels = [name for name in labels_across(seen) if is_strike(name)]
    if labels and "implied_vol" not in seen.found:
        source = mapped(source, expiry=seen.found.get("expiry", seen.corner))
        across = index_strikes(labels, source.label)
        table, values, _ = read_grid(source, seen, IMPLIED_VOL, across, columns)
        table = replace(table, columns={**table.columns, "implied_vol": values})
    else:
        table = read_table(source, _OF_CALLS)
    twice = ~np.isnan(table["strike"] + table["forward_strike"])
    table.refuse(twice, "strike", *worded("quotes.two_strikes", other="forward_strike"))
    table.refuse_repeats("expiry", *sorted({"strike", "forward_strike", "date"} & table.given))
    return table


def _grid_labels(seen: Preview) -> list[str]:
    """The terms or strikes across the top; none if a column holds the quotes."""
    is_list = any(quote_type(name) for name in seen.others if name != seen.corner)
    return [] if is_list else labels_across(seen)


def _read_smile(
    source: TableSource,
    seen: Preview,
    quote: str | None,
    labels: Sequence[str],
    columns: Sequence[Column],
    below: str,
) -> QuoteTable:
    """Unless the table says which, an option below the money is of the kind `below`."""
    if terms := [label for label in labels if not is_strike(label)]:
        raise InputError.of(source.label, "quotes.terms_across", labels=terms)
    across = rate_strikes(labels, source.layout.units, source.label)
    kind = type_of_grid(source, seen, quote)
    table, values, names = read_grid(source, seen, kind, across, columns)
    # Either kind has the same volatility, but not the same price.
    if "kind" not in table.given and kind.name != "price":
        kinds = np.where(table["strike_offset"] < 0, below, table["kind"])
        table = replace(table, columns={**table.columns, "kind": kinds})
    return QuoteTable(table, kind.name, values, names)


def _read_list(
    source: TableSource, seen: Preview, quote: str | None, columns: Sequence[Column]
) -> QuoteTable:
    asked = quote_type(quote or "")
    for key, header in source.mapping.items():
        if (named := quote_type(key)) and key != named.name:  # such as normal_vol_bp = "Vol"
            others = {ours: theirs for ours, theirs in source.mapping.items() if ours != key}
            source, asked = replace(source, mapping={**others, named.name: header}), named
    names = [name for name in seen.others if name not in source.mapping.values()]
    present = {column.name for column in map(quote_type, [*names, *source.mapping]) if column}
    if not present:
        untyped = seen.named(_UNTYPED)
        if not asked or len(untyped) != 1:
            code = "quotes.no_quotes" if asked else "quotes.list_type"
            raise InputError.of(source.label, code, name=asked and asked.name, names=names)
        source = mapped(source, **{asked.name: untyped[0]})
    chosen = asked.name if asked else next(name for name in QUOTE_TYPES if name in present)
    unread = [
        Number(name, blank=True, aliases=column.aliases, quantity="rate")
        for name, column in QUOTE_TYPES.items()
        if name in present - {chosen}
    ]

    def read(kind: Quoted) -> QuoteTable:
        table = read_table(source, [*columns, *unread, kind])
        return QuoteTable(table, chosen, table[chosen], [chosen] * len(table))

    try:
        return read(QUOTE_TYPES[chosen])
    except InputError:
        # The study's unit serves where the column, as it stands, is implausible.
        if not (asked and asked.power):
            raise
    return read(asked)
