"""Changed copies of a portfolio, for sensitivities and movements."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from alm.fund.fund import Fund
from alm.fund.fund_settings import Portfolio
from assumptions.support.arrays import Flags, Floats
from assumptions.support.notices import Notice
from esg.curves.curve import Curve
from esg.curves.shifted import ShiftedCurve
from esg.scenarios.paths import Forwards
from portfolios.assets.holdings import expected_bond_flows, held_bonds, last_bond_year
from portfolios.assets.inventory import Assets, bond_funds
from portfolios.assets.lines import zero_coupons
from portfolios.liabilities.product_terms import OWN_EXPENSES, Products
from portfolios.liabilities.unit_linked import BOND, UNITS


def with_bonds_repriced(assets: Assets, before: Curve, after: Curve, forwards: Forwards) -> Assets:
    """Each bond's market value moves as the value of its flows does between the two curves."""
    ratio = _bond_values(assets, after, after, forwards)
    ratio /= _bond_values(assets, before, before, forwards)
    ratio *= _bond_fund_moves(assets, before, after)
    return replace(assets, market_value=assets.market_value * ratio)


def with_spreads_moved(
    assets: Assets, curve: Curve, change: float, rows: Flags, forwards: Forwards
) -> Assets:
    """Reprice the bonds in `rows` at a spread wider by `change`. Floating coupons do not move."""
    ratio = _bond_values(assets, curve, ShiftedCurve(curve, change), forwards)
    ratio /= _bond_values(assets, curve, curve, forwards)
    ratio *= _bond_fund_moves(assets, curve, ShiftedCurve(curve, change))
    return replace(assets, market_value=assets.market_value * np.where(rows, ratio, 1))


def _bond_values(assets: Assets, fixing: Curve, discounting: Curve, forwards: Forwards) -> Floats:
    """Each bond's value for a nominal of 1. Other lines get 1, so that a ratio leaves them be."""
    years, values = np.arange(last_bond_year(assets) + 1), np.ones(len(assets.table))
    price_index = forwards.inflation.index[years] if forwards.inflation else 1.0
    flows = expected_bond_flows(assets, fixing.discount(years), price_index)
    values[held_bonds(assets)] = flows @ discounting.discount(years)
    return values


def _bond_fund_moves(assets: Assets, before: Curve, after: Curve) -> Floats:
    """Each bond fund's value on one curve over its value on the other. Other lines get 1."""
    ratios = np.ones(len(assets.table))
    for row in np.flatnonzero(bond_funds(assets)):
        tenors, shares = np.array(zero_coupons(assets.table["duration"][row])).T
        ratios[row] = shares @ (after.discount(tenors) / before.discount(tenors))
    return ratios


def with_unit_bonds_repriced(portfolio: Portfolio, before: Curve, after: Curve) -> Portfolio:
    """The bonds that units hold move as their zero-coupon bonds do between the two curves."""
    units = portfolio.unit_linked
    if units is None or not units.values[:, BOND].any():
        return portfolio
    years, values = np.nan_to_num(units.table["bond_duration"]), units.values.copy()
    shorter, longer = (
        after.discount(t) / before.discount(t) for t in (np.floor(years), np.ceil(years))
    )
    values[:, BOND] *= shorter + (years % 1) * (longer - shorter)
    return replace(portfolio, unit_linked=replace(units, values=values))


def with_expenses_scaled(fund: Fund, factor: float, extra_inflation: float) -> Fund:
    """Scale every expense but commissions, which contracts fix, and add to their inflation."""
    spent, liabilities = fund.settings.expenses, fund.liabilities
    changes = {key: level * factor for key, level in spent}
    changes["inflation"] = spent.inflation + extra_inflation
    settings = fund.settings.model_copy(update={"expenses": spent.model_copy(update=changes)})
    if schedule := liabilities.schedule:
        faster = (1 + changes["inflation"]) / (1 + spent.inflation)
        growth = factor * faster ** np.arange(-1.0, fund.horizon)
        liabilities = replace(
            liabilities, schedule=schedule._replace(expenses=schedule.expenses * growth)
        )
    if liabilities.product_table:
        table = liabilities.product_table.table
        columns = {**table.columns, **{name: table[name] * factor for name in OWN_EXPENSES}}
        liabilities = replace(liabilities, product_table=Products(replace(table, columns=columns)))
    return replace(fund, settings=settings, liabilities=liabilities)


def holds(portfolio: Portfolio, index: str) -> bool:
    assets, units = portfolio.assets, portfolio.unit_linked
    in_units = units is not None and units.values[:, UNITS.index(index)].any()
    return bool(in_units or assets.market_value[assets.table["class"] == index].any())


def with_index_scaled(portfolio: Portfolio, index: str, factor: float) -> Portfolio:
    """Scale the fund's equity or property, and what unit-linked contracts hold of it."""
    assets, units = portfolio.assets, portfolio.unit_linked
    values = assets.market_value * np.where(assets.table["class"] == index, factor, 1)
    if units:
        units = replace(units, values=units.values * np.where(np.array(UNITS) == index, factor, 1))
    return replace(portfolio, assets=replace(assets, market_value=values), unit_linked=units)


def with_behaviour(portfolio: Portfolio, lapse_factor: float, death_factor: float) -> Portfolio:
    """Scale the lapses and deaths of every contract, whether that raises its value or not."""
    stressed = {}
    for name in ("contracts", "annuities", "unit_linked"):
        if part := getattr(portfolio, name):
            stress = replace(part.stress, lapse_factor=lapse_factor, death_factor=death_factor)
            stressed[name] = replace(part, stress=stress)
    return replace(portfolio, **stressed)


def sharing_rows(portfolio: Portfolio) -> int:
    parts = (portfolio.contracts, portfolio.annuities)
    return sum(int((part.table["profit_share"] > 0).sum()) for part in parts if part)


def with_profit_share(portfolio: Portfolio, change: float) -> tuple[Portfolio, list[Notice]]:
    """Add `change` to each profit share above 0. A warning counts those that stop at 0 or 100%."""
    changed, warnings = {}, []
    for name in ("contracts", "annuities"):
        if part := getattr(portfolio, name):
            table = part.table
            wanted = table["profit_share"] + change * (table["profit_share"] > 0)
            shares = np.clip(wanted, 0, 1)
            limit = Notice("fund.profit_share_limited", limit=int(change > 0))
            warnings += table.remark(np.abs(shares - wanted) > 1e-12, "profit_share", limit)
            columns = {**table.columns, "profit_share": shares}
            changed[name] = replace(part, table=replace(table, columns=columns))
    return replace(portfolio, **changed), warnings
