"""Moving whole fields in and out of a block's records, in one pass.

NumPy reads a field with one jump through memory for each scenario and year, and starts again for
the next field. Here each scenario's records are visited once, while they are in cache.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence

import numpy as np

from alm.rules.accounts import FIELDS, Accounts, as_numbers, record_type
from alm.rules.compiled import loop_rule, measure_entry_point, rule
from assumptions.support.arrays import Floats, Integers
from assumptions.support.jit import array_loop


def add_up(accounts: Accounts, sums: Sequence[Sequence[str]]) -> Floats:
    """Each sum of fields, by scenario and year. A name that starts with "-" is subtracted."""
    totals = np.empty((len(accounts), len(sums), accounts.shape[1]))
    _add_up(as_numbers(accounts), terms_of(sums), totals)
    return totals.swapaxes(0, 1)


def new_accounts(count: int, dates: int, fields: Mapping[str, Floats]) -> Accounts:
    """Accounts with these fields set from year 1 on, and all else 0."""
    values = np.empty((len(fields), count, dates - 1))
    for row, given in zip(values, fields.values(), strict=True):
        row[:] = given
    accounts = np.empty((count, dates), record_type(FIELDS))
    _write_years(
        values, np.array([*map(FIELDS.index, fields)], dtype=np.uint64), as_numbers(accounts)
    )
    return accounts


def terms_of(sums: Sequence[Sequence[str]]) -> Integers:
    """For each term of these sums of fields: its sum, its field and its sign."""
    terms = [
        (row, FIELDS.index(name.removeprefix("-")), -1 if name.startswith("-") else 1)
        for row, names in enumerate(sums)
        for name in names
    ]
    return np.array(terms, dtype=np.int64)


@loop_rule
def add_terms(numbers: Floats, terms: Integers, totals: Floats) -> None:
    """One scenario's `totals[sum, year]`, from its accounts `as_numbers`."""
    for row in range(len(totals)):
        for year in range(totals.shape[1]):
            totals[row, year] = 0.0
    for term in range(len(terms)):
        row, field, sign = terms[term, 0], terms[term, 1], terms[term, 2]
        for year in range(totals.shape[1]):
            totals[row, year] += sign * numbers[year, field]


@rule
def weighted_sum(amounts: Floats, weights: Floats) -> float:
    total = 0.0
    for year in range(len(amounts)):
        total += amounts[year] * weights[year]
    return total


@measure_entry_point
def _add_up(numbers: Floats, terms: Integers, totals: Floats) -> None:
    for s in range(len(numbers)):
        add_terms(numbers[s], terms, totals[s])


@array_loop
def _write_years(values: Floats, places: Integers, numbers: Floats) -> None:
    count, dates, fields = numbers.shape
    for s in range(count):
        for year in range(dates):
            for field in range(fields):
                numbers[s, year, field] = 0.0
            for term in range(len(places) if year else 0):
                numbers[s, year, places[term]] = values[term, s, year - 1]
