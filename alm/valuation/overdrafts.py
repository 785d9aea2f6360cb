"""Overdrafts so large that the fund in effect borrows to invest."""

from __future__ import annotations

from alm.rules.accounts import Accounts
from alm.rules.books import market_value
from alm.rules.compiled import rule
from assumptions.investment import Investment
from assumptions.support.arrays import Floats
from assumptions.support.notices import Notice

LARGE = 0.25  # of the investments at that date
MATERIAL = 0.02  # of the opening assets, since little is at stake at the end of a run-off


@rule
def largest_overdraft(years: Accounts) -> tuple[float, int]:
    """One scenario's largest such overdraft or 0, and its year.

    The last year does not count, as the fund is then wound up.
    """
    largest, when = MATERIAL * abs(market_value(years[0])), -1
    for year in range(len(years) - 1):
        owed = -years[year].cash
        if owed > max(largest, LARGE * (market_value(years[year]) + owed)):
            largest, when = owed, year
    return (largest, when) if when >= 0 else (0.0, 0)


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
