"""Moving whole fields in and out of a block's records, in one pass.

NumPy reads a field with one jump through memory for each scenario and year, and starts again for
the next field. Here each scenario's records are visited once, while they are in cache.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from functools import cache
from itertools import chain

import numpy as np

from alm.rules.accounts import FIELDS, Accounts, as_numbers, record_type
from assumptions.support.arrays import Floats, Integers
from assumptions.support.jit import array_loop


def add_up(accounts: Accounts, sums: Sequence[Sequence[str]]) -> Floats:
    """Each sum of fields, by scenario and year. A name that starts with "-" is subtracted."""
    terms = _terms(accounts.dtype.names, tuple(map(tuple, sums)))
    totals = np.empty((len(sums), *accounts.shape))
    _add_terms(as_numbers(accounts), *terms, totals)
    return totals


def new_accounts(count: int, dates: int, fields: Mapping[str, Floats]) -> Accounts:
    """Accounts with these fields set from year 1 on, and all else 0."""
    values = np.empty((len(fields), count, dates - 1))
    for row, given in zip(values, fields.values(), strict=True):
        row[:] = given
    accounts = np.empty((count, dates), record_type(FIELDS))
    _, places, _ = _terms(FIELDS, (tuple(fields),))
    _write_years(values, places, as_numbers(accounts))
    return accounts


@cache
def _terms(
    fields: tuple[str, ...], sums: tuple[tuple[str, ...], ...]
) -> tuple[Integers, Integers, Floats]:
    """Where each sum's terms start, then each term's field and sign."""
    names = [*chain(*sums)]
    starts = np.cumsum([0, *map(len, sums)], dtype=np.uint64)
    places = np.array([fields.index(name.removeprefix("-")) for name in names], dtype=np.uint64)
    return starts, places, np.array([-1.0 if name.startswith("-") else 1.0 for name in names])


@array_loop
def _add_terms(
    numbers: Floats, starts: Integers, places: Integers, signs: Floats, totals: Floats
) -> None:
    count, dates, _ = numbers.shape
    for s in range(count):
        for row in range(len(totals)):
            for year in range(dates):
                totals[row, s, year] = 0.0
            for term in range(starts[row], starts[row + 1]):
                field, sign = places[term], signs[term]
                for year in range(dates):
                    totals[row, s, year] += sign * numbers[s, year, field]


@array_loop
def _write_years(values: Floats, places: Integers, numbers: Floats) -> None:
    count, dates, fields = numbers.shape
    for s in range(count):
        for year in range(dates):
            for field in range(fields):
                numbers[s, year, field] = 0.0
            for term in range(len(places) if year else 0):
                numbers[s, year, places[term]] = values[term, s, year - 1]
