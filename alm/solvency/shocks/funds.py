"""Shocked funds. Each keeps every part of the base fund that its shock leaves alone."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from alm.fund.fund import Fund
from alm.fund.fund_settings import Portfolio
from alm.fund.liabilities import build_liabilities
from alm.fund.portfolio_shocks import with_expenses_scaled
from alm.solvency.shocks.market import AssetShock
from assumptions.solvency.parameters import Life
from esg.curves.curve import Curve


def with_losses(fund: Fund, portfolio: Portfolio, curve: Curve, shock: AssetShock) -> Fund:
    """Market values fall and book values stay. A shock that touches nothing gives `fund` itself."""
    assets, units = portfolio.assets, portfolio.unit_linked
    if (shock.lines * assets.market_value).any():
        shocked = replace(assets, market_value=assets.market_value * (1 - shock.lines))
        fund = fund.with_assets(shocked, curve)
    if units and (shock.units * units.values).any():
        lower = replace(units, values=units.values * (1 - shock.units))
        fund = with_business(fund, replace(portfolio, unit_linked=lower))
    return fund


def with_higher_expenses(fund: Fund, rules: Life) -> Fund:
    """Article 140: every expense is 10% higher, and their inflation is 1 point higher."""
    return with_expenses_scaled(fund, 1 + rules.expense_level, rules.expense_inflation)


def without_premiums(fund: Fund, portfolio: Portfolio) -> Fund:
    """The fund with no further premium. It shows the profit expected in future premiums."""
    contracts = portfolio.contracts
    if contracts is None or not contracts.table["premium"].any():
        return fund
    columns = {**contracts.table.columns, "premium": np.zeros(len(contracts.table))}
    paid_up = replace(contracts, table=replace(contracts.table, columns=columns))
    return with_business(fund, replace(portfolio, contracts=paid_up))


def with_business(fund: Fund, portfolio: Portfolio | None) -> Fund:
    """The fund with the liabilities of `portfolio`, or `fund` itself if there is none."""
    if portfolio is None:
        return fund
    return replace(fund, liabilities=build_liabilities(fund.settings, portfolio))
