"""A product's own expenses are assumptions, though they stand in a table of the portfolio.

They move with `[expenses]` and its index. Otherwise a year's indexation would show in one step,
and be taken back in the next.
"""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from alm.fund.fund_settings import Portfolio
from assumptions.support.arrays import Floats
from portfolios.liabilities.product_terms import OWN_EXPENSES, Products


def earlier_expenses(old: Products, new: Products) -> dict[str, Floats]:
    """Each column that differs, for the rows of `new`. A product that `old` lacks keeps its own."""
    is_known, found = old.rows_of(new.names) >= 0, {}
    for column in OWN_EXPENSES:
        now = new.of(new.names, column)
        before = np.where(is_known, old.of(new.names, column), now)
        if not np.array_equal(before, now, equal_nan=True):
            found[column] = before
    return found


def with_earlier_expenses(portfolio: Portfolio, old: Products) -> Portfolio:
    if not (columns := earlier_expenses(old, portfolio.products)):
        return portfolio
    table = portfolio.products.table
    given = table.given | columns.keys()
    products = Products(
        replace(table, columns={**table.columns, **columns}, given=frozenset(given))
    )
    parts = {name: getattr(portfolio, name) for name in ("contracts", "annuities", "unit_linked")}
    changed = {name: replace(part, products=products) for name, part in parts.items() if part}
    return replace(portfolio, products=products, **changed)
