"""Dates as people write them, and the years between two dates."""

from __future__ import annotations

from datetime import date
from typing import Any

import numpy as np
import polars as pl
from numpy.typing import NDArray

from assumptions.support.arrays import Floats

TIME_OF_DAY = (
    r"(?i)[ T:][0-9]{1,2}:[0-9]{2}(?::[0-9]{2}(?:\.[0-9]+)?)?(?: ?[AP]M)?"
    r" ?[A-Z]{0,4}(?:[+-][0-9]{1,2}(?::?[0-9]{2})?)?$"
)
YEAR_LAST = r"^([0-9]{1,2})[-/.]([0-9]{1,2})[-/.]([0-9]{4})"
FORMS = (
    (r"^([0-9]{4})[-/.]([0-9]{1,2})[-/.]([0-9]{1,2})$", "${1}-${2}-${3}"),
    (f"{YEAR_LAST}$", "${3}-${2}-${1}"),
    (r"^([0-9]{4})([0-9]{2})([0-9]{2})$", "${1}-${2}-${3}"),
)
MONTHS = (
    *("jan(?:v|vier|uary)?", "f[eé](?:b|bruary|v|vr|vrier)", "mar(?:s|ch)?", "a[pv]r(?:il)?"),
    *("ma[iy]", "june?|juin", "july?|juil(?:l|let)?", "aug(?:ust)?|ao[uû]t?"),
    *("sep(?:t|tember|tembre)?", "oct(?:ober|obre)?", "nov(?:ember|embre)?"),
    "d[eé]c(?:ember|embre)?",
)
LOOKS_LIKE_A_DATE = (
    r"^(?:[0-9]{1,4}[-/.][0-9]{1,2}[-/.][0-9]{2,4}(?:\b|T)|[0-9]{5}$|2958465$|[0-9]{8}$"
    r"|[0-9]{1,2}[- ]?\p{L}{3,9}\.?[- ]?[0-9]{4}|\p{L}{3,9}\.? [0-9]{1,2}, [0-9]{4})"
)
# Ledgers write 31/12/9999 or 31/12/2999 for no term. Excel stores the first as 2958465.
NO_TERM = r"^(?:[29]999[-/.]?12[-/.]?31|.{5,6}[29]999|2958465)(?:[ T:].*)?$"
EXCEL_ORIGIN = -25_569  # 30 December 1899, in days from 1970
# From 1908: a smaller number is more likely a year or an age than a serial date.
SERIALS = (3_000, 99_999)
SPAN = (date(1880, 1, 1), date(2250, 1, 1))


def parse_dates(cells: pl.Series) -> pl.Series:
    """ISO, day-first, compact and spelt-out dates, and Excel's serial numbers; else null."""
    texts = cells.drop_nulls().unique()
    written = texts.str.replace(TIME_OF_DAY, "")
    if written.str.contains(r"\p{L}").any():
        written = _with_months_numbered(written)
    for form, iso in FORMS:
        written = written.str.replace(form, iso)
    days = written.str.extract(r"^([0-9]{4}-[0-9]+-[0-9]+)$").str.to_date("%Y-%m-%d", strict=False)
    serials = texts.str.extract(r"^([0-9]{4,5})(?:[.,][0-9]+)?$").cast(pl.Int32)
    is_serial = serials.is_between(*SERIALS).fill_null(False)
    days = (serials + EXCEL_ORIGIN).cast(pl.Date).zip_with(is_serial, days)
    known = days.is_between(*SPAN).fill_null(False)
    found = pl.DataFrame({"text": texts, "day": days}).filter(known)
    return cells.to_frame("text").join(found, "text", "left", maintain_order="left")["day"]


def _with_months_numbered(texts: pl.Series) -> pl.Series:
    """SAS's 31DEC2025, `31 déc. 2025` and `Dec 31, 2025` as 2025-12-31."""
    day, year = "(?P<day>[0-9]{1,2})(?:er)?", "(?P<year>[0-9]{4})"
    for number, names in enumerate(MONTHS, 1):
        month = rf"(?:{names})\.?"
        for form in (f"{day}[-/ ]?{month}[-/ ]?{year}", f"{month} {day},? {year}"):
            texts = texts.str.replace(f"(?i)^{form}$", f"${{year}}-{number}-${{day}}")
    return texts


def years_between(start: NDArray[Any], end: NDArray[Any]) -> Floats:
    """Whole years up to the last anniversary, plus the share run of the next; NaN at a NaT."""
    month = start.astype("datetime64[M]")

    def anniversary(years: NDArray[Any]) -> NDArray[Any]:
        later = month + 12 * years
        last_day = (later + 1).astype("datetime64[D]") - 1
        return np.minimum(later + (start - month), last_day)

    years = end.astype("datetime64[Y]") - start.astype("datetime64[Y]")
    whole = np.where(np.isnat(years), 0, years.astype(int))
    whole -= anniversary(whole) > end
    last = anniversary(whole)
    return whole + (end - last) / (anniversary(whole + 1) - last)
