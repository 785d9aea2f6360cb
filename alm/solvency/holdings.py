"""The inventory and the books, added up as the templates show them."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from alm.fund.fund import Fund
from alm.fund.fund_settings import Portfolio
from alm.solvency.shocks.market import EQUITY_SHOCKS, AssetShock
from portfolios.liabilities.unit_linked import UNITS


class BalanceSheetItem(NamedTuple):
    """An amount under Solvency II, and in the statutory books."""

    value: float
    book_value: float


class EquityHolding(NamedTuple):
    """The value of one `equity_type`, before and after its shock."""

    before: float
    after: float


def investments(portfolio: Portfolio) -> dict[str, BalanceSheetItem]:
    """The inventory by item of the balance sheet, with overdrafts apart, and the units.

    The inventory does not say what is listed: type 1 equity is taken to be, and no other type.
    """
    table, value = portfolio.assets.table, portfolio.assets.market_value
    kind, equity = table["class"], table["equity_type"]
    first_that_holds = {
        "funds": (kind == "bond-fund") | (table["look_through"] != ""),
        "overdrafts": (kind == "cash") & (value < 0),
        "cash": kind == "cash",
        "property": kind == "property",
        "government_bonds": (kind == "bond") & (table["issuer_type"] == "sovereign"),
        "corporate_bonds": kind == "bond",
        "participations": np.isin(equity, ("strategic", "strategic-2")),
        "listed_equity": np.isin(equity, ("1", "long-term")),
        "unlisted_equity": kind == "equity",
    }
    item = np.select(list(first_that_holds.values()), list(first_that_holds), "")
    book = np.where(kind == "cash", value, table["book_value"])
    found = {}
    for name in first_that_holds:
        amounts = (float(each[item == name].sum()) for each in (value, book))
        found[name] = BalanceSheetItem(*(map(abs, amounts) if name == "overdrafts" else amounts))
    units = float(portfolio.unit_linked.values.sum()) if portfolio.unit_linked else 0.0
    return found | {"units": BalanceSheetItem(units, units)}


def book_provisions(funds: Sequence[Fund]) -> dict[str, float]:
    """The reserves with the PPB, and the PRE. The capitalisation reserve is not a liability."""
    reserves = sum(
        fund.liabilities.cohorts.reserve.sum() + fund.opening.ppb.sum() for fund in funds
    )
    reserves += sum(each.reserve[0] for fund in funds if (each := fund.liabilities.schedule))
    return {"reserves": float(reserves), "pre": sum(fund.opening.pre for fund in funds)}


def equity_holdings(
    portfolio: Portfolio, shocks: Mapping[str, AssetShock]
) -> dict[str, EquityHolding]:
    """By `equity_type`. The equity of units is with type 1."""
    table, value, found = portfolio.assets.table, portfolio.assets.market_value, {}
    for kind, name in EQUITY_SHOCKS.items():
        lines = (table["class"] == "equity") & (table["equity_type"] == kind)
        before, lost = (
            value[lines].sum(),
            value[lines] @ shocks[name].lines[lines] if lines.any() else 0,
        )
        if kind == "1" and (linked := portfolio.unit_linked):
            before += linked.values[:, UNITS.index("equity")].sum()
            lost += (linked.values * shocks[name].units).sum()
        found[kind] = EquityHolding(float(before), float(before - lost))
    return found
