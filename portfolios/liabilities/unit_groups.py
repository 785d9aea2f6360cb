"""Unit-linked contracts whose flows depend on the path: bond funds, premiums, floors, switches."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import dataclass, replace
from datetime import date
from functools import cached_property
from typing import NamedTuple

import numpy as np

from assumptions.lapse.laws import LapseSettings
from assumptions.mortality.life_tables import MortalitySettings
from assumptions.support.arrays import Floats, Integers
from assumptions.support.notices import Notice
from portfolios.liabilities import contracts
from portfolios.liabilities.cohorts import Merged
from portfolios.liabilities.lives import Paths, Stress, each_row, group_rows
from portfolios.liabilities.merging import merge_contracts
from portfolios.liabilities.product_terms import is_empty, refuse
from portfolios.liabilities.unit_linked import (
    EURO_PREFIX,
    OF_THE_LIFE,
    Mix,
    UnitLinked,
    exit_paths,
)
from portfolios.liabilities.unit_mixes import premium_mix, row_mix

# Rows whose proportions agree to so many decimals differ by rounding only.
_DECIMALS = 13


class UnitGroups(NamedTuple):
    """Rows that run off alike, as the arrays that the rules take.

    `values[group, slot]` is held in the kind of unit `kinds[group, slot]`, and `purchases` is what
    a year's net premium puts there. `paths[group]` gives the group's rows in `deaths`, `lapses`
    and `partials`, which are by year. `cohort` receives its switches to euros, or is -1.
    """

    values: Floats
    purchases: Floats
    kinds: Integers
    contracts: Floats
    premium: Floats
    floor: Floats
    fee_rate: Floats
    premium_years: Floats
    floor_years: Floats
    term: Floats
    lapse_factor: Floats
    paid_at_once: Floats
    product: Integers
    cohort: Integers
    paths: Integers
    deaths: Floats
    lapses: Floats
    partials: Floats


class Grouped(NamedTuple):
    """The groups, each row's group, and its share of that group by size."""

    groups: UnitGroups
    group_of_row: Integers
    share: Floats


@dataclass(frozen=True)
class UnitBook:
    """Unit-linked rows, ready to be grouped. `in_euros` are the cohorts that they switch into."""

    business: UnitLinked
    exits: tuple[Paths, Paths, Paths]
    in_euros: Merged | None
    cohort_of_row: Integers
    merge: bool
    warnings: tuple[Notice, ...]

    @cached_property
    def mix(self) -> Mix:
        return row_mix(self.business)

    @cached_property
    def _products(self) -> tuple[Integers, Integers]:
        return group_rows(self.business.table["product"])

    @property
    def products(self) -> list[str]:
        return list(self.business.table["product"][self._products[1]])

    @cached_property
    def merged(self) -> Grouped:
        """For the projection. Flows add up over rows, except under a floor."""
        return self._grouped(everywhere=False)

    @cached_property
    def proportional(self) -> Grouped:
        """For the values by policy. Each row is a set share of its group."""
        return self._grouped(everywhere=True)

    def _grouped(self, everywhere: bool) -> Grouped:
        """Rows share a group only if they are in proportion: `everywhere`, or under a floor."""
        table, stress, mix = self.business.table, self.business.stress, self.mix
        premium, floor = table["premium"], table["death_floor"]
        purchases = (premium * (1 - table["premium_loading"]))[:, None] * premium_mix(table)
        amounts = np.column_stack([mix.amounts, purchases, premium, floor])
        size = np.abs(amounts).sum(axis=1)
        shape = amounts / np.where(size > 0, size, 1)[:, None]
        shape = np.round(shape, _DECIMALS) * (everywhere | (floor > 0))[:, None]
        covered = np.ceil(table["death_floor_age"]) - np.floor(table["age"])
        terms = {
            "fee_rate": table["fee_rate"],
            "premium_years": np.where(premium > 0, table["premium_term"], 0),
            "floor_years": np.where(floor > 0, np.where(np.isnan(covered), np.inf, covered), 0),
            "term": np.ceil(table["contract_term"]),
            "lapse_factor": each_row(stress.lapse_factor, table),
            "paid_at_once": each_row(stress.mass_lapse, table),
            "product": self._products[0],
            "cohort": self.cohort_of_row,
        }
        paths = np.column_stack([each.group for each in self.exits])
        apart = np.arange(len(table)) * (not self.merge)
        group, first = group_rows(*terms.values(), *paths.T, *mix.kinds.T, *shape.T, apart)

        def total(by_row: Floats) -> Floats:
            return np.column_stack([np.bincount(group, column) for column in by_row.T])

        fields = {
            "values": total(mix.amounts),
            "purchases": total(purchases),
            "kinds": mix.kinds[first],
            "contracts": np.bincount(group, table["count"]),
            "premium": np.bincount(group, premium),
            "floor": np.bincount(group, floor),
            **{name: term[first] for name, term in terms.items()},
            "paths": paths[first],
            **dict(zip(UnitGroups._fields[-3:], (each.rates for each in self.exits), strict=True)),
        }
        # One type and one memory layout, so that the rules are compiled once.
        whole = ("kinds", "product", "cohort", "paths")
        groups = UnitGroups(
            **{k: np.array(v, int if k in whole else float, order="C") for k, v in fields.items()}
        )
        sizes = np.bincount(group, size)[group]
        return Grouped(groups, group, size / np.where(sizes > 0, sizes, 1))


def open_unit_book(
    business: UnitLinked,
    mortality: MortalitySettings,
    lapse: LapseSettings,
    valuation_date: date,
    horizon: int,
    merge: bool,
    read_by_rule: Collection[str] | None = None,
) -> UnitBook:
    table, exits = business.table, exit_paths(business, mortality, lapse, valuation_date, horizon)
    rows = np.flatnonzero(business.products.of(table["product"], "switch_from_units") > 0)
    in_euros, cohort = None, np.full(len(table), -1)
    if len(rows):
        empty = empty_contracts(business, rows, valuation_date)
        in_euros = merge_contracts(
            empty, mortality, lapse, valuation_date, horizon, merge, True, read_by_rule
        )
        in_euros.cohorts.contracts[:] = 0  # they are counted with their units
        cohort[rows] = in_euros.cohort_of_row
    warnings = (*table.warnings, *(warning for each in exits for warning in each.warnings))
    return UnitBook(business, exits, in_euros, cohort, merge, warnings)


def empty_contracts(business: UnitLinked, rows: Integers, day: date) -> contracts.Contracts:
    """For each of `rows`, a contract in euros with the same life, and the terms of its switches."""
    products, table = business.products, business.table.take(rows)
    for name in ("guaranteed_rate", "profit_share", "fee_rate"):
        silent = products.rows_of(table["product"][np.isnan(table[EURO_PREFIX + name])])
        lacking = np.isin(np.arange(len(products.table)), silent) & np.isnan(products.table[name])
        refuse(products.table, lacking, name, "products.needed_by_switches")
    fixed = {"reserve": 0.0, "premium": 0.0, "term": table["contract_term"]}
    columns = dict(table.columns) | {name: np.full(len(rows), v) for name, v in fixed.items()}
    for column in contracts.COLUMNS:
        if column.name not in (*fixed, "id", "product", *OF_THE_LIFE):
            values = products.of(table["product"], column.name)
            if (own := table.columns.get(EURO_PREFIX + column.name)) is not None:
                values = np.where(is_empty(own), values, own)
            filled = column.default is not None
            columns[column.name] = (
                np.where(is_empty(values), column.default, values) if filled else values
            )
    columns["guarantee_end"][~np.isnan(table["euro_guarantee_term"])] = np.datetime64("NaT")
    table = replace(table, columns=columns, given=table.given | {"last_credited_rate"})
    stress = Stress(
        **{k: each_row(v, business.table)[rows] for k, v in vars(business.stress).items()}
    )
    return contracts.Contracts(table, contracts.guarantee_years(table, day), (), stress, products)
