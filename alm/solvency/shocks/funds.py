"""Shocked funds. Each keeps every part of the base fund that its shock leaves alone."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from alm.fund.fund import Fund
from alm.fund.fund_settings import Portfolio
from alm.fund.liabilities import build_liabilities
from alm.solvency.shocks.market import AssetShock
from assumptions.solvency.parameters import Life
from esg.curves.curve import Curve

EXPENSE_LEVELS = ("reserve_rate", "per_contract", "benefit_rate", "asset_rate")


def with_losses(fund: Fund, portfolio: Portfolio, curve: Curve, shock: AssetShock) -> Fund:
    """Market values fall and book values stay. A shock that touches nothing gives `fund` itself."""
    assets, units = portfolio.assets, fund.liabilities.units
    if (shock.lines * assets.market_value).any():
        shocked = replace(assets, market_value=assets.market_value * (1 - shock.lines))
        fund = fund.with_assets(shocked, curve)
    if units and (shock.units * units.held[0]).any():
        scaled = {key: getattr(units, key) * (1 - shock.units) for key in ("held", "paid", "fees")}
        fund = replace(fund, liabilities=replace(fund.liabilities, units=units._replace(**scaled)))
    return fund


def with_higher_expenses(fund: Fund, rules: Life) -> Fund:
    """Article 140: every expense is 10% higher, and their inflation is 1 point higher."""
    spent, level, liabilities = fund.settings.expenses, 1 + rules.expense_level, fund.liabilities
    changes = {key: getattr(spent, key) * level for key in EXPENSE_LEVELS}
    changes["inflation"] = spent.inflation + rules.expense_inflation
    settings = fund.settings.model_copy(update={"expenses": spent.model_copy(update=changes)})
    if schedule := liabilities.schedule:
        faster = (1 + changes["inflation"]) / (1 + spent.inflation)
        growth = level * faster ** np.arange(-1.0, fund.horizon)
        schedule = schedule._replace(expenses=schedule.expenses * growth)
    return replace(fund, settings=settings, liabilities=replace(liabilities, schedule=schedule))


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
