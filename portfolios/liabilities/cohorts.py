"""Cohorts: the arrays that the projection reads, whatever business they came from."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from assumptions.support.arrays import Flags, Floats, Integers, Texts, aligned_zeros
from assumptions.support.notices import Notice
from portfolios.liabilities.lives import group_rows


class _Arrays(NamedTuple):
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
    penalty: Floats
    premium: Floats
    matures: Floats
    half_year_growth: Floats
    bands: Integers
    first_band: Integers
    last_year: Floats
    is_shocked: Flags
    has_penalties: Flags
    has_premiums: Flags
    has_maturities: Flags
    lowest_kink: Floats
    highest_kink: Floats


class Cohorts(_Arrays):
    """Groups of contracts that behave alike, as the arrays that the engine takes.

    Product p has the cohorts `starts[p]` to `starts[p + 1]`.

    The tables from `death` on are by year and cohort. Their last row carries on, so that a constant
    takes one row of cache. `death` is weighted by reserves and `count_death` by contracts.
    `premium` is per contract. `paid_at_once` and `matures` are the shares paid at the valuation
    date and at each year end.

    The fields from `half_year_growth` on follow from the others, and only save time. `_replace`
    works them out again, so change cohorts with it and never write in their tables.

    - `half_year_growth` is the square root of 1 + `guarantee`.
    - `bands` cuts each product into short stretches of cohorts, which the rules take one at a time.
      Product p has the bands `first_band[p]` to `first_band[p + 1]`.
    - `last_year` is that in which a product's last cohort reaches its term.
    - `is_shocked` says by band whether any `lapse_factor` is not 1.
    - The others are by year and band. A kink is the yield above which a cohort beats its guarantee.
    """

    __slots__ = ()

    def _replace(self, **changes: Any) -> Any:
        """A copy with some fields changed. Stale shortcuts would make the rules skip real flows."""
        if refused := changes.keys() - set(_GIVEN):
            raise TypeError(f"only {_GIVEN} can be given, not {sorted(refused)}")
        return _with_shortcuts({name: getattr(self, name) for name in _GIVEN} | changes)

    __replace__ = _replace  # for `copy.replace`


_GIVEN = Cohorts._fields[: Cohorts._fields.index("half_year_growth")]
_YEARLY = _GIVEN[_GIVEN.index("death") :]
_BAND = 256  # cohorts: their arrays then fit the fastest cache together


class Merged(NamedTuple):
    """Cohorts with their products' names, and the cohort of each row of the user's table.

    `seniority` is each cohort's, in whole years, where a lapse rule of the user's reads it.
    """

    cohorts: Cohorts
    products: list[str]
    cohort_of_row: Integers
    warnings: tuple[Notice, ...]
    seniority: Floats | None = None


def group_by_product(
    products: Texts, *keys: NDArray[Any], rank: Floats | None = None
) -> tuple[Integers, Integers, Integers]:
    """Each row's cohort, each cohort's first row, and where each product's cohorts start.

    A product's cohorts come in the order of their rows' `rank`.
    """
    product, _ = group_rows(products)
    group, first = group_rows(product, *keys)
    order = np.lexsort([first if rank is None else rank[first], product[first]])
    starts = np.searchsorted(product[first[order]], np.arange(product.max() + 2))
    return np.argsort(order)[group], first[order], starts


def make_cohorts(starts: Integers, is_annuity: bool, **given: Floats) -> Cohorts:
    """Build the cohorts from the fields that a kind of business has.

    Fields that are not given are 0. Yearly tables are given by cohort and year.
    """
    size = int(starts[-1])
    fields = {
        name: given.get(name, np.zeros((size, 1))).T
        if name in _YEARLY
        else given.get(name, np.zeros(size))
        for name in _GIVEN[2:]
    }
    return _with_shortcuts(
        {"starts": starts, "is_annuity": np.full(len(starts) - 1, is_annuity), **fields}
    )


def join_cohorts(parts: Sequence[Cohorts]) -> Cohorts:
    if len(parts) == 1:
        return parts[0]
    sizes = np.concatenate([np.diff(part.starts) for part in parts])
    fields: dict[str, Any] = {"starts": np.append(0, np.cumsum(sizes))}
    for name in _GIVEN[1:]:
        arrays = [getattr(part, name) for part in parts]
        if name in _YEARLY:
            rows = max(map(len, arrays))
            arrays = [np.pad(array, ((0, rows - len(array)), (0, 0)), "edge") for array in arrays]
        fields[name] = np.concatenate(arrays, axis=-1)
    return _with_shortcuts(fields)


def columns_of(cohorts: Cohorts, chosen: Integers) -> Cohorts:
    """The terms of some cohorts, in that order, as one product of savings."""
    fields = {name: getattr(cohorts, name).take(chosen, axis=-1) for name in _GIVEN[2:]}
    product = {"starts": np.array([0, len(chosen)]), "is_annuity": np.zeros(1, dtype=bool)}
    return _with_shortcuts(product | fields)


def kinks(profit_share: Floats, hurdle: Floats) -> Floats:
    """The yield above which a cohort is credited more than its guarantee.

    `hurdle` is the guarantee plus the fee.
    """
    with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
        return np.where(
            profit_share > 0, hurdle / profit_share, np.where(hurdle < 0, -np.inf, np.inf)
        )


def _with_shortcuts(fields: dict[str, Any]) -> Cohorts:
    """The only place where `Cohorts` are built."""
    _check_sizes(fields)
    fields |= {name: _trimmed(fields[name]) for name in _YEARLY}
    fields |= {name: _aligned(fields[name]) for name in _GIVEN[2:]}
    if np.array_equal(fields["death"], fields["count_death"]):
        fields["count_death"] = fields["death"]
    starts, ends = fields["starts"].astype(int), fields["matures"] == 1
    bands = np.union1d(starts, np.arange(0, starts[-1], _BAND))
    term = np.where(ends.any(axis=0), ends.argmax(axis=0) + 1, np.inf)
    last_year = np.maximum.reduceat(term, starts[:-1])
    by_cohort = kinks(fields["profit_share"], fields["fee_rate"] + fields["guarantee"])

    def by_band(summary: np.ufunc, values: NDArray[Any]) -> NDArray[Any]:
        return np.ascontiguousarray(summary.reduceat(values, bands[:-1], axis=-1))

    def until_term(table: NDArray[Any], afterwards: Any) -> NDArray[Any]:
        """A search over all the bands must find nothing in one that has run off."""
        years = np.arange(1, max(len(table), len(ends) + 1) + 1)
        in_force = years[:, None] <= last_year[np.searchsorted(starts, bands[:-1], "right") - 1]
        return _trimmed(np.where(in_force, table[np.minimum(years, len(table)) - 1], afterwards))

    # Unsigned bounds spare the compiled loops a test for negative indices.
    return Cohorts(
        **fields | {"starts": starts.astype(np.uint64)},
        half_year_growth=_aligned(np.sqrt(1 + fields["guarantee"])),
        bands=bands.astype(np.uint64),
        first_band=np.searchsorted(bands, starts).astype(np.uint64),
        last_year=last_year,
        is_shocked=by_band(np.logical_or, fields["lapse_factor"] != 1),
        has_penalties=by_band(np.logical_or, fields["penalty"] != 0),
        has_premiums=until_term(by_band(np.logical_or, fields["premium"] != 0), False),
        has_maturities=by_band(np.logical_or, fields["matures"] != 0),
        lowest_kink=until_term(by_band(np.minimum, by_cohort), np.inf),
        highest_kink=until_term(by_band(np.maximum, by_cohort), np.inf),
    )


def _check_sizes(fields: dict[str, Any]) -> None:
    """The compiled rules check no bounds."""
    for name in _GIVEN[2:]:
        values = fields[name]
        if values.shape[-1] != fields["starts"][-1] or not values.size:
            raise ValueError(f"the cohorts' {name} has the wrong shape: {values.shape}")


def _aligned(values: Floats) -> Floats:
    """A copy in the one type and layout that the engine is compiled for."""
    copy = aligned_zeros(values.size).reshape(values.shape)
    copy[...] = values
    return copy


def _trimmed(table: Floats) -> Floats:
    changes = np.flatnonzero((table[1:] != table[:-1]).any(axis=1))
    return table[: changes[-1] + 2 if len(changes) else 1]
