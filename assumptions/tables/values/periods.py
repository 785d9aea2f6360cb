"""One date at a time, in a download or a header: a day, a month, a quarter or a year.

`dates.py` reads whole columns of days, with the same months and times of day.
"""

from __future__ import annotations

import re
from calendar import monthrange
from collections.abc import Iterable
from contextlib import suppress
from datetime import date, timedelta

import numpy as np

from assumptions.tables.values.dates import MONTHS, TIME_OF_DAY
from assumptions.tables.values.names import unaccented

_Y, _M, _D, _WORD = (
    r"(?P<y>(?:1[89]|2[01])\d\d)",
    r"(?P<m>\d\d?)",
    r"(?P<d>\d\d?)",
    r"(?P<w>[a-z]+)",
)
_GAP, _PART = r"[-/., ]+", r"(?P<part>[qtsh])(?P<n>\d)"
_DAY_FIRST, _MONTH_FIRST = _GAP.join((_D, _M, _Y)), _GAP.join((_M, _D, _Y))
_FORMS = (
    _GAP.join((_Y, _M, _D)),
    rf"{_Y}(?P<m>\d\d)(?P<d>\d\d)?",
    rf"{_D}[- ]?{_WORD}[-., ]*{_Y}",
    _GAP.join((_WORD, _D, _Y)),
    rf"{_Y}(?:[-/]|[- ]?m){_M}",
    rf"{_M}[-/]{_Y}",
    rf"{_Y}[- ]?{_WORD}\.?",
    rf"{_WORD}[-., ]*{_Y}",
    rf"{_Y}[- ]?{_PART}",
    rf"{_PART}[- ]?{_Y}",
    _Y,
)
_ISO = re.compile(rf"{_Y}-\d\d-\d\d", re.ASCII)
_MONTHS_IN = {"q": 3, "t": 3, "s": 6, "h": 6}


def day_of(cell: str, month_first: bool = False) -> date | None:
    """The day, as written whatever its time zone. A month, a quarter or a year gives its last."""
    if _ISO.fullmatch(cell):  # the usual form, and a daily history has thousands
        with suppress(ValueError):
            return date.fromisoformat(cell)
    text = re.sub(TIME_OF_DAY, "", unaccented(cell))
    if re.fullmatch(r"\d{5}(?:\.\d+)?", text):  # Excel's serial number
        return date(1899, 12, 30) + timedelta(int(text[:5]))
    if short := re.fullmatch(r"([a-z]+)\.?[- ](\d\d)", text):  # Jan 16, as investing.com had it
        text = f"{short[1]} {1950 + (int(short[2]) - 50) % 100}"
    for form in (_MONTH_FIRST if month_first else _DAY_FIRST, *_FORMS):
        if match := re.fullmatch(form, text):
            parts = match.groupdict()
            month = int(parts.get("m", 12))
            if "w" in parts:
                month = _month_named(parts["w"])
            elif "part" in parts:
                month = int(parts["n"]) * _MONTHS_IN[parts["part"]]
            try:
                year = int(parts["y"])
                return date(year, month, int(parts.get("d") or monthrange(year, month)[1]))
            except ValueError:
                return None
    return None


def _month_named(word: str) -> int:
    return next((n for n, names in enumerate(MONTHS, 1) if re.fullmatch(names, word)), 0)


def falls_on(written: str, day: date) -> bool:
    """Whether a header's date or period ends on `day`. It may lack its century, or its year."""
    text = re.sub(r"^(31[/.]12)(?:[/.]n)?$", rf"\1/{day.year}", written.replace("_", " "))
    text = re.sub(r"^(\d\d?[-/.]\d\d?[-/.])(?=\d\d$)", r"\g<1>20", text)
    return text == str(day.year) or day in (day_of(text), day_of(text, month_first=True))


def is_day(cell: str | None) -> bool:
    return bool(cell and (day_of(cell) or day_of(cell, month_first=True)))


def is_month_first(cells: Iterable[str]) -> bool | None:
    """Whether 02/01/2024 is 1 February; None if the dates do not settle it.

    A day above 12 settles it. Failing that, the wrong order bunches a year's dates in January.
    """
    texts = {cell for cell in cells if re.match(_DAY_FIRST, cell)}
    orders = [{day_of(text, first) for text in texts} for first in (False, True)]
    if all(day_of(text) == day_of(text, True) for text in texts):
        return False
    read = [len(days - {None}) for days in orders]
    if read[0] != read[1]:
        return read[1] > read[0]
    day_first, month_first = (_unevenness(day for day in days if day) for days in orders)
    if max(day_first, month_first) < 2 * min(day_first, month_first):
        return None
    return month_first < day_first


def _unevenness(days: Iterable[date]) -> float:
    steps = np.diff(sorted(day.toordinal() for day in days))
    return float(steps.max() / np.median(steps)) if len(steps) else 1.0
