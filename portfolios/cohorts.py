"""Cohorts: the arrays that the projection reads, whatever business they came from."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from assumptions.arrays import Flags, Floats, Integers, Texts
from portfolios.lives import group_rows


class Cohorts(NamedTuple):
    """Product p has the cohorts `starts[p]` to `starts[p + 1]`.

    The tables from `death` on are by year and cohort. Their last row carries on, so that a constant
    takes one row of cache. `death` is weighted by reserves and `count_death` by contracts.
    `premium` is per contract. `paid_at_once` and `matures` are the shares paid at the valuation
    date and at each year end.
    """

    starts: Integers
    is_annuity: Flags
    reserve: Floats
    contracts: Floats
    last_rate: Floats
    profit_share: Floats
    fee_rate: Floats
    lapse_factor: Floats
    paid_at_once: Floats
    premium_loading: Floats
    death: Floats
    count_death: Floats
    structural: Floats
    partial: Floats
    guarantee: Floats
    half_year_growth: Floats
    penalty: Floats
    premium: Floats
    matures: Floats


YEARLY = Cohorts._fields[Cohorts._fields.index("death") :]


class Merged(NamedTuple):
    """Cohorts with their products' names, and the cohort of each row of the user's table."""

    cohorts: Cohorts
    products: list[str]
    cohort_of_row: Integers
    warnings: tuple[str, ...]


def group_by_product(products: Texts, *keys: NDArray[Any]) -> tuple[Integers, Integers, Integers]:
    """Each row's cohort, each cohort's first row, and where each product's cohorts start."""
    product, _ = group_rows(products)
    group, first = group_rows(product, *keys)
    order = np.argsort(product[first], kind="stable")
    starts = np.searchsorted(product[first[order]], np.arange(product.max() + 2))
    return np.argsort(order)[group], first[order], starts


def make_cohorts(starts: Integers, is_annuity: bool, **given: Floats) -> Cohorts:
    """Fields that are not given are 0. Yearly tables are given by cohort and year."""
    size = int(starts[-1])
    given["half_year_growth"] = np.sqrt(1 + given["guarantee"])
    fields = {
        name: _trimmed(given.get(name, np.zeros((size, 1))).T)
        if name in YEARLY
        else np.array(given.get(name, np.zeros(size)), dtype=float)
        for name in Cohorts._fields[2:]
    }
    if np.array_equal(fields["death"], fields["count_death"]):
        fields["count_death"] = fields["death"]
    # Unsigned bounds spare the compiled loops a test for negative indices.
    return Cohorts(starts.astype(np.uint64), np.full(len(starts) - 1, is_annuity), **fields)


def join_cohorts(parts: Sequence[Cohorts]) -> Cohorts:
    if len(parts) == 1:
        return parts[0]
    sizes = np.concatenate([np.diff(part.starts) for part in parts])
    fields: dict[str, Any] = {"starts": np.append(0, np.cumsum(sizes)).astype(np.uint64)}
    for name in Cohorts._fields[1:]:
        arrays = [getattr(part, name) for part in parts]
        if name in YEARLY:
            rows = max(map(len, arrays))
            arrays = [np.pad(array, ((0, rows - len(array)), (0, 0)), "edge") for array in arrays]
        fields[name] = np.ascontiguousarray(np.concatenate(arrays, axis=-1))
    return Cohorts(**fields)


def _trimmed(table: Floats) -> Floats:
    changes = np.flatnonzero((table[1:] != table[:-1]).any(axis=1))
    return np.array(table[: changes[-1] + 2 if len(changes) else 1], dtype=float, order="C")
