"""Moving whole fields in and out of a block's records, in one pass.

NumPy reads a field with one jump through memory for each scenario and year, and starts again for
the next field. Here each scenario's records are visited once, while they are in cache.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from functools import cache

import numpy as np

from alm.rules.accounts import Accounts, as_numbers
from assumptions.support.arrays import Floats, Integers
from assumptions.support.jit import array_loop


def add_up(records: Accounts, sums: Sequence[Sequence[str]]) -> Floats:
    """Each sum of fields, by scenario and year. A name that starts with "-" is subtracted.

    Records by product are added over the products too.
    """
    count, dates = records.shape[:2]
    places, signs = _terms(records.dtype.names, tuple(map(tuple, sums)))
    totals = np.zeros((len(sums), count, dates))
    numbers = as_numbers(records)
    _add_terms(numbers.reshape(count, dates, -1, numbers.shape[-1]), places, signs, totals)
    return totals


def write_years(accounts: Accounts, fields: Mapping[str, Floats]) -> None:
    """Set these fields from year 1 on."""
    count, dates = accounts.shape
    values = np.empty((len(fields), count, dates - 1))
    for row, given in zip(values, fields.values(), strict=True):
        row[:] = given
    places, _ = _terms(accounts.dtype.names, tuple((name,) for name in fields))
    _write_years(values, places, as_numbers(accounts))


@cache
def _terms(fields: tuple[str, ...], sums: tuple[tuple[str, ...], ...]) -> tuple[Integers, Floats]:
    """For each term: its sum and its field, and then its sign."""
    terms = [(row, name) for row, names in enumerate(sums) for name in names]
    places = [(row, fields.index(name.removeprefix("-"))) for row, name in terms]
    signs = [-1.0 if name.startswith("-") else 1.0 for _, name in terms]
    return np.array(places, dtype=np.uint64), np.array(signs)


@array_loop
def _add_terms(numbers: Floats, places: Integers, signs: Floats, totals: Floats) -> None:
    count, dates, products, _ = numbers.shape
    for s in range(count):
        for year in range(dates):
            for product in range(products):
                for term in range(len(signs)):
                    row, field = places[term, 0], places[term, 1]
                    totals[row, s, year] += signs[term] * numbers[s, year, product, field]


@array_loop
def _write_years(values: Floats, places: Integers, numbers: Floats) -> None:
    terms, count, years = values.shape
    for s in range(count):
        for year in range(years):
            for term in range(terms):
                numbers[s, year + 1, places[term, 1]] = values[term, s, year]
