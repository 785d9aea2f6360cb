"""Overdrafts so large that the fund in effect borrows to invest."""

from __future__ import annotations

import numpy as np

from alm.projection.fields import add_up
from alm.rules.accounts import Accounts
from assumptions.investment import Investment
from assumptions.support.arrays import Floats
from assumptions.support.notices import Notice

LARGE = 0.25  # of the investments at that date
MATERIAL = 0.02  # of the opening assets, since little is at stake at the end of a run-off


def large_overdrafts(accounts: Accounts) -> Floats:
    """By scenario: the largest such overdraft or 0, then its year.

    The last year does not count, as the fund is then wound up.
    """
    lines = add_up(accounts, [["bonds", "bond_funds", "equity", "property"], ["-cash"]])
    invested, owed = lines[..., :-1]
    opening = np.abs(invested[:, :1] - owed[:, :1])
    large = owed * (owed > np.maximum(LARGE * invested, MATERIAL * opening))
    return np.column_stack([large.max(axis=1), large.argmax(axis=1)])


def overdraft_warnings(overdrafts: Floats, investment: Investment) -> list[Notice]:
    amounts, years = overdrafts.T
    if not amounts.any():
        return []
    year, advice = int(years[amounts.argmax()]), "hold_cash"
    if year < investment.first_trading_year:
        advice = "trade"
    elif not investment.set_aside_outflows:
        advice = "set_aside"
    found = {"share": float((amounts > 0).mean()), "amount": float(amounts.max()), "year": year}
    fix = Notice(f"assets.overdraft_advice.{advice}")
    return [Notice("assets.overdraft", limit=LARGE, advice=fix, **found)]
