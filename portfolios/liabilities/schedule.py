"""A fixed schedule for business that is not modelled."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from assumptions.support.arrays import Floats
from assumptions.support.errors import InputError
from assumptions.support.notices import Notice
from assumptions.support.ranges import NON_NEGATIVE, Range
from assumptions.tables import Number, TableSource, read_table
from portfolios.liabilities.product_terms import refuse

FRENCH = {"premiums": ("primes",), "benefits": ("prestations",), "expenses": ("frais",)}
AMOUNTS = (*FRENCH, "reserve")
COLUMNS = (
    Number("year", Range(0, 150, whole=True), required=True, aliases=("année",)),
    *(
        Number(name, NON_NEGATIVE, blank=True, default=0, aliases=FRENCH.get(name, ()))
        for name in AMOUNTS
    ),
)
"""
year: 0 is the valuation date, and has only a reserve.
premiums, benefits, expenses: The year's flow, at mid-year, in euros of that year.
reserve: At year end. If there is one, give every year until it is 0 or the horizon is reached.
"""


class Schedule(NamedTuple):
    """Mid-year flows and closing reserves by year; year 0 has the opening reserve alone."""

    premiums: Floats
    benefits: Floats
    expenses: Floats
    reserve: Floats
    warnings: tuple[Notice, ...]


def read_schedule(source: TableSource, horizon: int) -> Schedule:
    table = read_table(source, COLUMNS)
    if not table.given & set(AMOUNTS):
        raise InputError.of(table.label, "liabilities.no_amount", names=AMOUNTS)
    table.refuse_repeats("year")
    years = table["year"].astype(int)
    for name in AMOUNTS[:-1]:
        refuse(table, (years == 0) & (table[name] > 0), name, "liabilities.flow_in_year_0")
    if table["reserve"].any():
        ends_empty = table["reserve"][years.argmax()] == 0
        last = min(years.max(), horizon) if ends_empty else horizon
        missing = set(range(last + 1)) - set(years)
        if missing:
            raise InputError.of(table.label, "liabilities.year_missing", year=min(missing))
    later = (years > horizon) & (table["premiums"] + table["benefits"] + table["expenses"] > 0)
    by_year = [np.bincount(years, table[name], horizon + 1)[: horizon + 1] for name in AMOUNTS]
    premiums, benefits, expenses, reserve = by_year
    left_out = Notice("portfolio.flows_after_horizon", reserve=reserve[-1])
    warnings = (*table.warnings, *table.remark(later, "year", left_out))
    return Schedule(premiums, benefits, expenses, reserve, warnings)
