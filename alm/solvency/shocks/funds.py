"""Shocked funds. Each keeps every part of the base fund that its shock leaves alone."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from alm.fund.fund import Fund
from alm.fund.fund_settings import Portfolio
from alm.fund.segregated import AnyFund
from alm.solvency.shocks.market import AssetShock
from assumptions.support.arrays import Floats
from esg.curves.curve import Curve
from portfolios.assets.holdings import FIXED, RISKLESS

# The tables whose contracts may pay premiums, and may be surrendered.
SAVINGS = ("contracts", "unit_linked")


def with_losses(fund: AnyFund, portfolio: Portfolio, curve: Curve, shock: AssetShock) -> AnyFund:
    """Market values fall and book values stay. A shock that touches nothing gives `fund` itself."""
    assets, units = portfolio.assets, portfolio.unit_linked
    if (shock.lines * assets.market_value).any():
        shocked = replace(assets, market_value=assets.market_value * (1 - shock.lines))
        fund = fund.with_assets(shocked, curve)
    if units and (shock.units * units.values).any():
        fallen = replace(units, values=units.values * (1 - shock.units))
        fund = fund.with_business(replace(portfolio, unit_linked=fallen))
    return fund


def with_default(funds: list[Fund], loss: float) -> list[Fund]:
    """Article 206(2): the funds lose the charge for counterparty default, pro rata to their cash.

    The cash becomes a worthless claim, which the books carry like a bond and write off in the
    first year. So the loss enters the financial income, and bonuses can absorb it.
    """
    weights = np.array([max(fund.holdings.cash, 0.0) for fund in funds])
    weights = weights / weights.sum() if weights.any() else np.full(len(funds), 1 / len(funds))
    shocked = []
    for fund, lost in zip(funds, (loss * weights).tolist(), strict=True):
        book = fund.holdings.bond_book.copy()
        book[RISKLESS, FIXED, 0] += lost
        holdings = fund.holdings._replace(bond_book=book, cash=fund.holdings.cash - lost)
        shocked.append(replace(fund, holdings=holdings))
    return shocked


def without_premiums(portfolio: Portfolio) -> Portfolio | None:
    """The contracts with no further premium, or None if they pay none."""
    paying = [n for n in SAVINGS if (rows := getattr(portfolio, n)) and rows.table["premium"].any()]
    for name in paying:
        portfolio = with_column_scaled(portfolio, name, "premium", 0.0)
    return portfolio if paying else None


def with_column_scaled(
    portfolio: Portfolio, name: str, column: str, factor: Floats | float
) -> Portfolio:
    rows = getattr(portfolio, name)
    columns = {**rows.table.columns, column: rows.table[column] * factor}
    return replace(portfolio, **{name: replace(rows, table=replace(rows.table, columns=columns))})


def with_business(fund: Fund, portfolio: Portfolio | None) -> Fund:
    """The fund with the liabilities of `portfolio`, or `fund` itself if there is none."""
    return fund if portfolio is None else fund.with_business(portfolio)
