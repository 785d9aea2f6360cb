"""Quotes averaged over several dates (Institut des actuaires' note, 5.3.3)."""

from __future__ import annotations

from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from assumptions.support.arrays import Floats, Integers
from assumptions.support.errors import InputError, Problem
from assumptions.support.notices import Notice
from assumptions.tables import InputTable
from esg.calibration.calibration_settings import Period

# The columns that tell one option from another, of which a table has some.
_TERMS = (
    *("kind", "expiry", "tenor", "maturity", "period", "index_tenor"),
    *("strike", "strike_offset", "forward_strike", "shift"),
)


class Averaged(NamedTuple):
    """`table` has the latest row of each option, `rows` its index, and `values` its mean quote."""

    table: InputTable
    rows: Integers
    values: Floats


def averaged(table: InputTable, values: Floats, period: Period | None) -> Averaged:
    """With no period, every row stays a quote of its own. Warnings join the table's."""
    dates = table["date"].astype("datetime64[D]")
    days, rows = np.unique(dates[~np.isnat(dates)]), np.arange(len(table))
    if period is None or not len(days):
        if period:
            table = _warned(table, Notice("calibration.no_dates", file=table.label))
        elif len(days) > 1:
            notice = Notice("calibration.several_dates", file=table.label, dates=len(days))
            table = _warned(table, notice)
        return Averaged(table, rows, values)

    table.refuse(np.isnat(dates), "date", *Problem.of("", "calibration.undated")[1:])
    first, last = map(np.datetime64, period)
    inside = rows[(first <= dates) & (dates <= last)]
    if not len(inside):
        found = {"file": table.label, "first": days[0].item(), "last": days[-1].item()}
        raise InputError.of("calibration.average_over", "calibration.empty_period", **found)
    options: dict[tuple[Any, ...], list[int]] = {}
    terms = [table[name] for name in _TERMS if name in table.columns]
    for row in inside:
        # As text, since a blank strike is NaN, which equals nothing.
        options.setdefault(tuple(str(column[row]) for column in terms), []).append(row)
    latest = np.array([each[dates[each].argmax()] for each in options.values()])
    count = len(np.unique(dates[inside]))
    notice = Notice(
        "calibration.averaged",
        file=table.label,
        dates=count,
        outside=len(rows) - len(inside),
        gaps=sum(len(set(dates[each])) < count for each in options.values()),
    )
    columns = {name: column[latest] for name, column in table.columns.items()}
    kept = replace(_warned(table, notice), rows=table.rows[latest], columns=columns)
    return Averaged(kept, latest, np.array([values[each].mean() for each in options.values()]))


def _warned(table: InputTable, notice: Notice) -> InputTable:
    return replace(table, warnings=(*table.warnings, notice))
