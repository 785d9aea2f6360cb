"""A stress on the spreads that no model of the study carries, made on a node's own tables."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np
import polars as pl

from assumptions.support.arrays import Floats
from assumptions.tables import TableSource
from euroalm.study.study import Study
from euroalm.variations.spreads import holds_bonds, with_wider_spreads
from portfolios.liabilities.unit_linked import UNITS
from portfolios.liabilities.unit_mixes import is_rebalanced


def with_spreads_widened(node: Study, corporate: float, sovereign: float) -> Study:
    """Reprice the bonds of a study that has just been rolled, in the fund and in units.

    A spread that `[credit]` models has already moved with the year's path.
    """
    credit = None if node.settings.scenarios.is_given() else node.settings.credit
    moves = {
        "corporate": 0.0 if credit else corporate,
        "sovereign": 0.0 if credit and credit.sovereign else sovereign,
    }
    if not any(moves.values()):
        return node
    before = after = node.portfolio
    for issuer, change in moves.items():
        if change and holds_bonds(before, issuer):
            after = with_wider_spreads(after, issuer, change, node.source.curve, node.forwards)
    if after is before:
        return node
    files = node.settings.portfolio
    assert files is not None
    keys = {"portfolio.assets": _with(files.assets, {"market_value": after.assets.market_value})}
    units = after.unit_linked
    if units and units is not before.unit_linked and files.unit_linked:
        table, value = units.table, units.values.sum(axis=1)
        columns, drifts = {"reserve": value}, (value > 0) & ~is_rebalanced(table)
        for name in ("equity", "property", "bond"):
            share = units.values[:, UNITS.index(name)] / np.where(drifts, value, 1.0)
            columns[f"{name}_share"] = np.where(drifts, share, table[f"{name}_share"])
        keys["portfolio.unit_linked"] = _with(files.unit_linked, columns)
    return node.with_values(keys)


def _with(source: TableSource, columns: Mapping[str, Floats]) -> pl.DataFrame:
    """A table that the roll made, whose headers are ours, with some columns replaced."""
    assert source.frame is not None
    headers = dict(zip(source.frame.columns, source.frame.row(0), strict=True))
    rows = source.frame.slice(1).rename(headers)
    return rows.with_columns(pl.Series(name, values) for name, values in columns.items())
