"""Equity, property, bond funds and cash a year later, as rows of the inventory."""

from __future__ import annotations

import numpy as np
import polars as pl

from alm.fund.assets.bond_holdings import sovereign_pool
from alm.outlook.restart.one_year import FundYear
from alm.outlook.restart.rows import frame_of
from assumptions.support.arrays import Floats
from portfolios.assets.credit_pools import credit_pools
from portfolios.assets.inventory import bond_funds
from portfolios.assets.lines import INDEX_CLASSES, line_rows


def lines_after(year: FundYear, label: str) -> list[pl.DataFrame]:
    """Rows that the engine held as one line share its value, and its cost, as they opened."""
    assets, state, keys = year.portfolio.assets, year.projection.state, year.settings
    table, forwards = assets.table, year.fund.forwards
    ratings = forwards.credit.ratings if forwards.credit else ()
    unrated = keys.portfolio.unrated if keys.portfolio else None
    pools = credit_pools(table, bond_funds(assets), ratings, unrated, sovereign_pool(forwards))
    impairs = keys.accounting.pdd_threshold is not None
    value, book, pdd = np.zeros((3, len(table)))
    held, bought = np.zeros(len(table), dtype=bool), []
    classes = line_rows(assets, pools, impairs)[0]
    lines = [(kind, rows) for kind, groups in enumerate(classes) for rows in groups]
    for (kind, rows), worth, cost in zip(lines, state.line_value, state.line_cost, strict=True):
        worth, cost = (
            max(float(worth), 0.0),
            max(float(cost), 0.0),
        )  # a whole sale may round under 0
        lost = cost - worth if worth < (1 - keys.accounting.impairment_threshold) * cost else 0.0
        if rows:
            by_value = _shares(assets.market_value[rows])
            costs = table["book_value"][rows]
            by_cost = _shares(costs) if costs.any() else by_value
            value[rows], book[rows] = worth * by_value, (cost - lost) * by_cost
            pdd[rows], held[rows] = lost * by_cost, True
        elif worth + cost > 0:
            amounts = {"market_value": worth, "book_value": cost - lost, "pdd": lost}
            bought.append({"id": f"(bought {label})", "class": INDEX_CLASSES[kind], **amounts})
    closing = {"market_value": value, "book_value": book, "pdd": pdd, "nominal": np.nan}
    kept = frame_of({**table.columns, **closing}, held)
    return [kept, pl.DataFrame(bought)] if bought else [kept]


def cash_after(year: FundYear, cash: float) -> pl.DataFrame:
    """Each account keeps its share of the deposits. An overdraft is all on the largest."""
    table = year.portfolio.assets.table
    accounts = table.take(np.flatnonzero(table["class"] == "cash"))
    if not len(accounts):
        return pl.DataFrame([{"class": "cash", "market_value": cash, "book_value": cash}])
    balances = accounts["market_value"]
    largest = np.arange(len(accounts)) == np.argmax(balances)
    amounts = cash * (_shares(np.maximum(balances, 0)) if cash > 0 else largest)
    own = {"market_value": amounts, "book_value": amounts, "income_yield": np.nan}
    return frame_of({**accounts.columns, **own})


def _shares(amounts: Floats) -> Floats:
    """With nothing to go by, the first takes all."""
    total = amounts.sum()
    return amounts / total if total > 0 else (np.arange(len(amounts)) == 0) * 1.0
