"""A curve's table: spot rates, discount factors or par swap rates, told apart by its own words."""

from __future__ import annotations

import re
from contextlib import suppress
from dataclasses import replace
from typing import Literal

import numpy as np

from assumptions.quotes import Term
from assumptions.support.errors import InputError, worded
from assumptions.support.notices import Notice
from assumptions.support.ranges import INTEREST_RATE, YEARS, Range
from assumptions.tables import InputTable, Number, TableSource, Text, read_table
from assumptions.tables.preview import Preview, as_toml, mapped, preview
from assumptions.tables.values.names import words_of

Kind = Literal["spot", "discount-factor", "par-swap"]

_TERMS = ("maturité", "échéance", "terme", "term", "tenor")
_YEARS = ("year", "years", "année", "années", "horizon", "durée")
MATURITY = Term("maturity", YEARS, required=True, aliases=_TERMS)
"""It may be written `ON`, `6M`, `6Mo` or `10Yr`. A row at 0 is left out."""
_SPOT_HEADERS = ("taux", "taux ZC", "taux zéro-coupon", "taux spot", "spot rate", "zero rate")
RATE = Number("rate", INTEREST_RATE, required=True, blank=True, aliases=_SPOT_HEADERS)
"""A spot or par swap rate. With `kind`, it may be a discount factor, up to 3."""
FACTOR = Number("rate", Range(0, 3, above_low=True), required=True, blank=True)

# What the words of a header, a title or a label say. The first kind that matches is taken.
_WORDS: dict[Kind, re.Pattern[str]] = {
    "discount-factor": re.compile(
        r"\b(discount ?factors?|df|(facteur|coefficient)s? d actualisation|deflat(or|eur)s?"
        r"|prix (zc|zero coupon)|(zc|zcb|zero coupon|zero coupon bond) prices?)\b|^discount$"
    ),
    "spot": re.compile(r"\b(zero|zc|spot)\b"),
    "par-swap": re.compile(
        r"\b(swaps?|irs|ois|par (rates?|yields?)|au pair)\b|^(par$|eusa\d|eurab[36]e)"
    ),
}
_AT_PAR = re.compile(r"\b(par (swaps?|rates?)|swap rates?|taux (de )?swaps?|au pair)\b")
_FORWARDS = re.compile(r"(?<!ultimate )\b(forwards?|fwd)\b(?! ultime)")
_CONTINUOUS = re.compile(r"\b(continuous\w*|continue?s?)\b")
_OTHER_INSTRUMENTS = re.compile(r"\b(fra|futures?|fut|basis)\b")


def read_curve_table(source: TableSource, kind: Kind | None) -> tuple[InputTable, Kind]:
    """Columns `maturity`, above 0, and `rate`, which holds figures of the kind that is returned."""
    seen = preview(source, [MATURITY, RATE])
    years = seen.named(_YEARS)
    if "maturity" not in seen.found and years:
        source = mapped(source, maturity=years[0])
    header = _header_of_values(seen, kind, "rate" in source.mapping)
    if header and header != seen.found.get("rate"):
        source = mapped(source, rate=header)
    warnings: list[Notice] = []
    if kind is None:
        _refuse_forwards(seen, header or "", source.label)
        kind, warnings = _kind_of(seen, header or "", source.label)
    if kind == "par-swap":
        _refuse_other_instruments(seen, source.label)
        table = _read_swaps(source, seen)
    else:
        table = _read_factors(source) if kind == "discount-factor" else _read_rates(source)
    return replace(table, warnings=(*table.warnings, *warnings)), kind


def continuous_by(source: TableSource) -> str | None:
    """The title, header or label that says that the table's rates are continuously compounded."""
    seen = preview(source, [MATURITY, RATE])
    labels = [text for name in seen.others for text in seen.labels(name)]
    texts = (seen.found.get("rate", ""), *seen.titles, *labels)
    return next((text for text in texts if _CONTINUOUS.search(words_of(text))), None)


def _refuse_forwards(seen: Preview, header: str, label: str) -> None:
    for text in (header, *seen.titles):
        if _FORWARDS.search(words_of(text)) and not (_said_by(text) or _said_by(header)):
            raise InputError.of(label, "curves.forwards", text=text)


def _said_by(text: str) -> Kind | None:
    return next((kind for kind, words in _WORDS.items() if words.search(words_of(text))), None)


def _header_of_values(seen: Preview, kind: Kind | None, is_mapped: bool) -> str | None:
    """The column that names the kind wanted, or else the one called `rate`."""
    plain_rate = seen.found.get("rate")
    if is_mapped or (plain_rate and (kind is None or _said_by(plain_rate) == kind)):
        return plain_rate
    for wanted in (kind,) if kind else ("spot", "discount-factor", "par-swap"):
        named = [name for name in seen.others if _said_by(name) == wanted]
        if len(named := [name for name in named if not seen.labels(name)]) == 1:
            return named[0]
        if named:
            break
    return plain_rate


def _kind_of(seen: Preview, header: str, label: str) -> tuple[Kind, list[Notice]]:
    """By the header, else by a column of instruments, else by the title; else spot rates."""

    def told(kind: Kind, text: str) -> tuple[Kind, list[Notice]]:
        message = Notice("curves.read_as_swaps", text=text)
        return kind, [Notice("common.at", place=label, message=message)] * (kind == "par-swap")

    if kind := _said_by(header):
        if kind == "par-swap" and any(_said_by(title) == "spot" for title in seen.titles):
            raise InputError.of(label, "curves.swaps_or_spot", text=header)
        return told(kind, header)
    labels = [text for name in seen.others for text in seen.labels(name)]
    for texts, are_titles in ((labels, False), (seen.titles, True)):
        said = {kind: text for text in reversed(texts) if (kind := _said_by(text))}
        if "par-swap" in said:
            # A "swap curve" is as often made of zero-coupon rates as of par rates.
            words = words_of(said["par-swap"])
            vague = are_titles or bool(re.search(r"\b(curve|courbe)\b", words))
            # No swap is extrapolated: such labels tell where zero-coupon rates came from.
            vague = vague or any(re.search("(extra|inter)pol", words_of(text)) for text in texts)
            if len(said) > 1 or (vague and not _AT_PAR.search(words)):
                raise InputError.of(label, "curves.swaps_or_spot", text=said["par-swap"])
            return told("par-swap", said["par-swap"])
        if said:
            return ("spot" if "spot" in said else "discount-factor"), []
    if _said_by(re.split(r"[/\\]", label)[-1]) == "par-swap":
        return "spot", [Notice("common.at", place=label, message=Notice("curves.named_like_swaps"))]
    return "spot", []


def _refuse_other_instruments(seen: Preview, label: str) -> None:
    for name in seen.others:
        labels = seen.labels(name)
        if others := [text for text in labels if _OTHER_INSTRUMENTS.search(words_of(text))]:
            kept = as_toml([text for text in labels if text not in others])
            figures = {"text": others[0], "column": name, "kept": kept}
            raise InputError.of(label, "curves.other_instruments", **figures)


def _read_swaps(source: TableSource, seen: Preview) -> InputTable:
    """Screens often quote a deposit and a swap at one year. The swap is kept."""
    columns = [name for name in seen.others if "par-swap" in map(_said_by, seen.labels(name))]
    if not columns:
        return _read_rates(source)
    instrument = Text("instrument", blank=True)
    table = read_table(mapped(source, instrument=columns[0]), [MATURITY, RATE, instrument])
    is_swap = np.array([_said_by(text) == "par-swap" for text in table["instrument"]])
    doubled = ~is_swap & np.isin(table["maturity"], table["maturity"][is_swap])
    remarks = table.remark(doubled, "maturity", Notice("curves.deposit_left_out"))
    splits = {**table.splits, columns[0]: seen.labels(columns[0])}
    table = replace(table, warnings=(*table.warnings, *remarks), splits=splits)
    return _after_today(table.take(np.flatnonzero(~doubled)))


def _read_rates(source: TableSource) -> InputTable:
    try:
        table = read_table(source, [MATURITY, RATE])
    except InputError:
        if _could_be_factors(source):
            raise InputError.of(source.label, "curves.looks_like_factors") from None
        raise
    return _after_today(table)


def _could_be_factors(source: TableSource) -> bool:
    with suppress(InputError):
        table = _read_factors(source)
        factors = table["rate"][np.argsort(table["maturity"])]
        return bool(factors[0] > max(0.85, factors[-1]))
    return False


def _read_factors(source: TableSource) -> InputTable:
    table = read_table(source, [MATURITY, replace(FACTOR, aliases=RATE.aliases)])
    wrong = (table["maturity"] == 0) & (np.abs(table["rate"] - 1) > 1e-9)
    table.refuse(wrong, "rate", *worded("curves.opening_factor"))
    table = _after_today(table)
    wrong = ~INTEREST_RATE.accepts(table["rate"] ** (-1 / table["maturity"]) - 1)
    table.refuse(wrong, "rate", *worded("curves.implausible_factor"))
    return table


def _after_today(table: InputTable) -> InputTable:
    """Without the row at maturity 0, where every curve is worth 1."""
    later = table["maturity"] > 0
    if not later.any():
        raise InputError.of(table.label, "curves.only_maturity_zero")
    table = table.take(np.flatnonzero(later))
    table.refuse_repeats("maturity")
    table.refuse(np.isnan(table["rate"]), "rate", *worded("curves.empty_rate"))
    return table
