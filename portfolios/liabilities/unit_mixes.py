"""What each unit-linked row holds and what its premiums buy, slot by slot."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from assumptions.support.arrays import Flags, Floats
from assumptions.tables import InputTable
from portfolios.liabilities.lives import group_rows
from portfolios.liabilities.product_terms import refuse
from portfolios.liabilities.unit_linked import (
    BOND,
    PREMIUM_PREFIX,
    Mix,
    UnitLinked,
    shares_of,
    split_by_fund,
)


def premium_mix(table: InputTable) -> Floats:
    """What one euro of each row's net premium buys. Its slots are those of the row's units."""
    names = ("equity_share", "property_share", "bond_share", "bond_duration")
    own = {name: table[PREMIUM_PREFIX + name] for name in names}
    columns = {name: np.where(np.isnan(own[name]), table[name], own[name]) for name in names}
    duration, held = columns["bond_duration"], table["bond_duration"]
    apart = ~np.isnan(duration) & ~((np.floor(held) <= duration) & (duration <= np.ceil(held)))
    refuse(table, apart, "premium_bond_duration", "restart.durations_apart")
    shares = shares_of(replace(table, columns={**table.columns, **columns}))
    longer = np.nan_to_num(duration - np.floor(held))
    bonds = shares[:, BOND]
    slots = np.column_stack([shares[:, :BOND], bonds * (1 - longer), bonds * longer])
    return in_first_slot(table, slots)


def row_mix(business: UnitLinked) -> Mix:
    """What each row holds. A `rebalanced` one holds a single blend, in its first slot."""
    table = business.table
    bonds = table["bond_duration"], table["bond_rating"]
    mix, rows = split_by_fund(business.values, *bonds), np.flatnonzero(is_rebalanced(table))
    if not len(rows):
        return mix
    shares, kinds = split_by_fund(shares_of(table), *bonds).amounts[rows], mix.kinds[rows]
    blend, first = group_rows(*shares.T, *kinds.T)
    mix.kinds[rows, 0] = BOND + len(mix.bond_funds) + blend
    amounts = in_first_slot(table, mix.amounts)
    return mix._replace(amounts=amounts, blends=shares[first], blend_kinds=kinds[first])


def is_rebalanced(table: InputTable) -> Flags:
    return (
        table["rebalanced"] == "yes" if "rebalanced" in table.given else np.zeros(len(table), bool)
    )


def in_first_slot(table: InputTable, amounts: Floats) -> Floats:
    """The amounts by slot, with all those of a `rebalanced` row gathered in its blend."""
    rows, gathered = is_rebalanced(table), amounts.copy()
    gathered[rows, 0], gathered[rows, 1:] = amounts[rows].sum(axis=1), 0.0
    return gathered
