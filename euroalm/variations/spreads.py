"""A shock to the yields of the bonds of one kind of issuer, in the fund and in units."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from alm.fund.fund_settings import Portfolio
from alm.fund.portfolio_shocks import with_spreads_moved, with_unit_bonds_repriced
from assumptions.support.arrays import Flags
from esg.curves.curve import Curve
from esg.curves.shifted import ShiftedCurve
from esg.scenarios.paths import Forwards
from portfolios.liabilities.unit_linked import BOND, SOVEREIGN


def holds_bonds(portfolio: Portfolio, issuer: str) -> bool:
    """`issuer` is "sovereign", "corporate", or "" for both."""
    return bool(_lines(portfolio, issuer).any() or _unit_rows(portfolio, issuer).any())


def with_wider_spreads(
    portfolio: Portfolio, issuer: str, change: float, curve: Curve, forwards: Forwards
) -> Portfolio:
    lines = _lines(portfolio, issuer)
    assets = with_spreads_moved(portfolio.assets, curve, change, lines, forwards)
    units, rows = portfolio.unit_linked, _unit_rows(portfolio, issuer)
    if units and rows.any():
        moved = with_unit_bonds_repriced(portfolio, curve, ShiftedCurve(curve, change)).unit_linked
        assert moved is not None
        units = replace(units, values=np.where(rows[:, None], moved.values, units.values))
    return replace(portfolio, assets=assets, unit_linked=units)


def _unit_rows(portfolio: Portfolio, issuer: str) -> Flags:
    if (units := portfolio.unit_linked) is None:
        return np.zeros(0, dtype=bool)
    rows: Flags = units.values[:, BOND] > 0
    if issuer:
        rows &= (units.table["bond_rating"] == SOVEREIGN) == (issuer == "sovereign")
    return rows


def _lines(portfolio: Portfolio, issuer: str) -> Flags:
    table = portfolio.assets.table
    bonds = np.isin(table["class"], ("bond", "bond-fund"))
    return bonds & (table["issuer_type"] == issuer) if issuer else bonds
