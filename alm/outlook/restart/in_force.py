"""A portfolio as it would stand had nothing been sold in the last year."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from alm.fund.fund_settings import Portfolio
from alm.outlook.restart.rows import NO_CONTRACT
from assumptions.support.notices import Notice
from portfolios.assets.inventory import Assets


def without_new_business(portfolio: Portfolio) -> tuple[Portfolio, list[str], list[Notice]]:
    """Empty the rows with a seniority under 1, and take their reserves in euros out of cash.

    It also gives the tables that had such rows, and a warning for each that cannot tell.
    """
    sold, unknown = [], []
    for name in ("contracts", "unit_linked"):
        if not (part := getattr(portfolio, name)):
            continue
        table, new = part.table, part.table["seniority"] < 1
        if "seniority" not in table.given:
            unknown.append(Notice("restart.no_seniority", file=table.label))
        if not new.any():
            continue
        sold.append(name)
        amounts = {"reserve", "premium", "death_floor"} & table.columns.keys()
        columns = {**table.columns, **{key: table[key] * ~new for key in amounts}}
        columns["count"] = np.where(new, NO_CONTRACT, table["count"])
        part, assets = replace(part, table=replace(table, columns=columns)), portfolio.assets
        if name == "unit_linked":
            part = replace(part, values=part.values * ~new[:, None])
        for fund in dict.fromkeys(table["fund"][new]) if name == "contracts" else ():
            reserves = float(table["reserve"][new & (table["fund"] == fund)].sum())
            assets = _with_cash(assets, fund, -reserves)
        portfolio = replace(portfolio, assets=assets, **{name: part})
    return portfolio, sold, unknown


def _with_cash(assets: Assets, fund: str, amount: float) -> Assets:
    """One more line, of cash. It starts as a copy of the fund's first line."""
    first = np.argmax(assets.table["fund"] == fund)
    table = assets.table.take(np.append(np.arange(len(assets.table)), first))
    line = {"class": "cash", "market_value": amount, "book_value": amount, "pdd": 0.0}
    for name, value in (line | {"income_yield": np.nan, "maturity": np.nan}).items():
        table[name][-1] = value
    return replace(
        assets, table=table, market_value=table["market_value"], maturity=table["maturity"]
    )
