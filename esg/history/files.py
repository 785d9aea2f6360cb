"""From what the user names to a table of dates and values."""

from __future__ import annotations

import os
import re
import tomllib
from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from assumptions.support.documents import parse_toml
from assumptions.support.errors import InputError, suggest
from assumptions.support.notices import Notice
from assumptions.support.ranges import INTEREST_RATE, Range
from assumptions.tables import Column, Day, InputTable, Number, TableSource, read_table
from assumptions.tables.preview import Preview, mapped, preview, with_layout
from esg.history.downloads import Download, has_rate_unit

_DATE = Day("date", required=True)
_BESIDE_A_CLOSE = ("open", "high", "low", "ouv", "ouverture", "volume", "change", "variation")
_ADJUSTED = ("adj close", "adjusted close", "close adjusted")
_CLOSING = ("close", "close last", "price", "last", "dernier", "clôture", "fermeture")
_OBSERVED = ("obs value", "observation value")
# Euro rates have stayed within these for decades.
_USUAL_RATES = Range(-0.02, 0.12)
_WILD_VOLATILITY = 0.03  # a year; a rate's is near 0.01


@dataclass(frozen=True)
class Hints:
    """What the options say of every history. A history's own keys come first."""

    date_column: str | None = None
    date_order: str | None = None
    rate_unit: str | None = None

    def __post_init__(self) -> None:
        choices = {
            "date_order": ("day-first", "month-first"),
            "rate_unit": ("fraction", "%", "percent", "bp"),
        }
        for key, known in choices.items():
            if (given := getattr(self, key)) not in (None, *known):
                option = f"--{key.replace('_', '-')}"
                raise InputError.of(
                    option, "history.unknown_choice", given=given, suggestion=suggest(given, known)
                )


def read_history(
    given: object, name: str, accepted: Range, hints: Hints
) -> tuple[InputTable, TableSource, list[Notice]]:
    """Columns `date` and `value`; where they come from; and warnings about how they were read."""
    source, column = _source_of(given, name)
    own = {ours: theirs for ours, theirs in source.mapping.items() if ours not in ("date", "value")}
    date_header = source.mapping.get("date", hints.date_column)
    order = source.layout.date_order or hints.date_order
    download = Download(source.label, date_header, order, accepted is INTEREST_RATE)
    column = column or source.mapping.get("value", "")
    source = with_layout(replace(source, mapping=own), date_order=None).reshaped(download)
    seen = preview(source, [_DATE])
    warnings: list[Notice] = []
    if "value" in source.layout.computed:
        header = "value"
    else:
        header, warnings = _column_of(
            seen, download.aliases.get(column.lower(), column), source.label
        )
        source = mapped(source, value=header)
    columns = [_DATE, Number("value", accepted, required=True, blank=True)]
    if accepted is INTEREST_RATE:
        stated = "value" in source.layout.units or header in source.layout.units
        if hints.rate_unit and not stated:
            source, stated = (
                with_layout(source, units={**source.layout.units, "value": hints.rate_unit}),
                True,
            )
        if stated or has_rate_unit(header):
            table = read_table(source, columns)
        else:
            table, warnings = _rates_in_any_unit(source, columns)
    else:
        table = read_table(source, columns)
    table.refuse_repeats("date")
    return (
        replace(table, headers={**table.headers, "value": header}),
        source,
        download.warnings + warnings,
    )


def _source_of(given: object, name: str) -> tuple[TableSource, str]:
    """`given` is a frame, a file, FILE:COLUMN, or a table's keys, which may be written as TOML."""
    column = ""
    if isinstance(given, str) and given.lstrip().startswith("{"):
        try:
            given = parse_toml(f"keys = {given}", name)["keys"]
        except tomllib.TOMLDecodeError:
            raise InputError.of(name, "history.not_toml") from None
    elif isinstance(given, str | os.PathLike) and not os.path.exists(given):  # noqa: PTH110
        file, _, after = os.fspath(given).rpartition(":")
        if len(file) > 1:  # one letter is a Windows drive
            given, column = file, after
    elif not isinstance(given, Mapping) and hasattr(getattr(given, "index", None), "to_period"):
        given = given.reset_index()  # type: ignore[attr-defined]  # pandas, indexed by date
    try:
        return TableSource.of(given, key=name), column
    except InputError as error:
        place, fault, mend = error.problems[0]
        raise InputError(f"{name}.{place}".strip("."), fault, mend) from None


def _column_of(seen: Preview, column: str, label: str) -> tuple[str, list[Notice]]:
    """The one that is asked for, the only one with numbers, or a quotation's closing price."""
    if column:
        chosen = [name for name in seen.others if name.lower() == column.lower()] or seen.named(
            [column]
        )
        if len(chosen) != 1:
            raise InputError.of(
                label, "history.no_column", column=column, suggestion=suggest(column, seen.others)
            )
        return chosen[0], []
    numbers = [name for name in seen.others if _holds_numbers(seen.texts(name))] or seen.others
    closing, adjusted = seen.named(_CLOSING), seen.named(_ADJUSTED)
    if len(numbers) == 1 and not (closing and numbers[0] in seen.named(_BESIDE_A_CLOSE)):
        return numbers[0], []
    if adjusted:
        differs = closing and seen.texts(closing[0]) != seen.texts(adjusted[0])
        note = Notice("history.adjusted_close", column=adjusted[0])
        return adjusted[0], [Notice("common.at", place=label, message=note)] * bool(differs)
    if chosen := seen.named(_OBSERVED) or (closing if seen.named(_BESIDE_A_CLOSE) else []):
        return chosen[0], []
    raise InputError.of(label, "history.several_columns", count=len(numbers), names=numbers)


def _holds_numbers(texts: list[str]) -> bool:
    return 2 * sum(
        bool(re.fullmatch(r"[-+\u2212]?[\d.,'\s]+(e[-+]?\d+)? ?%?", text)) for text in texts
    ) > len(texts)


def _rates_in_any_unit(
    source: TableSource, columns: list[Column]
) -> tuple[InputTable, list[Notice]]:
    """Fractions, unless they can only be per cent, as under a central bank's series code."""
    try:
        table = read_table(source, columns)
    except InputError as error:
        try:
            table = read_table(
                with_layout(source, units={**source.layout.units, "value": "%"}), columns
            )
        except InputError:
            raise error from None
        sizes = np.abs(100 * table["value"][np.argsort(table["date"])])
        sizes = sizes[~np.isnan(sizes)]
        low, high = np.sort([sizes[:-1], sizes[1:]], axis=0)
        # A few such values, or a leap, are typing errors or a change of unit.
        if (sizes > 0.1).mean() < 0.05 or ((high > 0.75) & (high > 50 * low)).any():
            raise error from None
        remark = Notice("history.read_in_percent", highest=sizes.max())
        return table, [Notice("common.at", place=table.label, message=remark)]
    odd = ~_USUAL_RATES.accepts(table["value"]) & ~np.isnan(table["value"])
    if odd.any() or not _moves_like_per_cent(table):
        return table, table.remark(odd, "value", Notice("history.may_be_percent"))
    return table, [Notice("common.at", place=table.label, message=Notice("history.like_percent"))]


def _moves_like_per_cent(table: InputTable) -> bool:
    """Rates near zero in per cent pass for fractions, but for their coarse steps and wide moves."""
    known = ~np.isnan(table["value"])
    order = np.argsort(table["date"][known])
    days, rates = table["date"][known][order].astype(float), table["value"][known][order]
    if len(rates) < 2 or not np.ptp(days):
        return False
    volatility = np.sqrt(np.square(np.diff(rates)).sum() * 365.25 / np.ptp(days))
    return bool(volatility > _WILD_VOLATILITY or np.array_equal(rates.round(3), rates))
