"""Dates written as counts of days: Excel's start in 1899, and SAS's in 1960."""

from __future__ import annotations

from datetime import date

import polars as pl

from assumptions.support.notices import Notice
from assumptions.tables.columns import Day, Years, valuation_date_of
from assumptions.tables.steps.draft import Draft
from assumptions.tables.steps.parsing import holds_dates
from assumptions.tables.values.dates import SERIALS, SPAN
from assumptions.tables.values.names import as_key

SAS_ORIGIN, EXCEL_ORIGIN = date(1960, 1, 1), date(1899, 12, 30)
COUNT = r"^(-?[0-9]{1,5}|293654[79])(?:[.,]0+)?$"  # the last two are 31 December 9999
OLDEST_YEARS = 110


def read_sas_days(draft: Draft) -> None:
    """Count a table's days from 1960 if Excel's count cannot be meant, and warn if either can."""
    if not (day := valuation_date_of(draft.columns)):
        return
    counts = {c.name: n for c in draft.columns if (n := _counts(draft, c.name)) is not None}
    today, excel_today = ((day - origin).days for origin in (SAS_ORIGIN, EXCEL_ORIGIN))
    as_sas, either = False, []
    for name, days in counts.items():
        column, first, last = draft.column(name), days.drop_nulls().sort()[0], days.sort()[-1]
        if isinstance(column, Years) and column.ahead:
            # As Excel's, every term would have passed.
            as_sas |= first >= today and days.filter(days < excel_today).len() * 2 > days.count()
        elif isinstance(column, Years) and last > today:
            return
        elif name == "seniority":
            as_sas = True  # or else no contract was sold for sixty years
        elif isinstance(column, Years):
            as_sas |= first < max(SERIALS[0], excel_today - 365 * OLDEST_YEARS)
            either.append(name)
    if as_sas:
        draft.warn(Notice("clues.dates.read_as_sas", names=list(counts)))
        for name, days in counts.items():
            dates = (
                (days.replace(2936547, 2936549) + (SAS_ORIGIN - date(1970, 1, 1)).days)
                .cast(pl.Date)
                .cast(pl.String)
            )
            draft.texts[name] = dates.zip_with(days.is_not_null(), draft.texts[name])
    for name in () if as_sas or draft.grid.stores_numbers else either:
        header = draft.matches[name].header
        key = as_key("computed", {name: f"({today} - `{header}`) / 365.25"})
        draft.warn(Notice("clues.dates.read_as_excel", key=key), header)


def _counts(draft: Draft, name: str) -> pl.Series | None:
    """A column of dates as whole numbers, if most are such, and cannot be years or ages."""
    column, texts = draft.column(name), draft.texts.get(name)
    if texts is None or not isinstance(column, Years | Day):
        return None
    if not texts.head(100).str.contains(COUNT).any():
        return None
    is_dated = isinstance(column, Years) and holds_dates(column, draft.matches[name], texts)
    if not (is_dated or isinstance(column, Day)):
        return None
    days = texts.str.extract(COUNT).cast(pl.Int32)
    are_counts = 2 * days.count() > texts.count() and (days.abs() > SPAN[1].year).any()
    return days if are_counts else None
