"""Unit-linked and scheduled business. No rule changes them, so they are entered beforehand."""

from __future__ import annotations

import numpy as np

from alm.fund.fund import Fund
from alm.rules.accounts import Accounts
from assumptions.support.arrays import Floats
from esg.scenarios.paths import Scenarios


def unit_prices(scenarios: Scenarios) -> Floats:
    """By scenario, year end and kind of unit: equity, property and cash."""
    cash = np.ones_like(scenarios.deflator)
    cash[:, 1:] = np.cumprod(1 / scenarios.zero_coupon[:, :-1, 1], axis=1)
    return np.stack([scenarios.indices["equity"], scenarios.indices["property"], cash], axis=-1)


def enter_other_business(fund: Fund, scenarios: Scenarios, accounts: Accounts) -> None:
    """Write their flows and balances in the accounts.

    Units that leave at mid-year are paid at year end, at the closing price. Deflated, that has the
    same mean as paying the mid-year price at mid-year.
    """
    if schedule := fund.liabilities.schedule:
        for name in ("premiums", "benefits", "expenses", "reserve"):
            accounts[f"scheduled_{name}"] = getattr(schedule, name)
    if units := fund.liabilities.units:
        prices, spent = unit_prices(scenarios), fund.settings.expenses
        accounts["units"] = (prices * units.held).sum(axis=-1)
        accounts["unit_linked_benefits"] = (prices * units.paid).sum(axis=-1)
        accounts["unit_linked_fees"] = (prices * units.fees).sum(axis=-1)
        accounts["unit_linked_expenses"][:, 1:] = (
            spent.reserve_rate * accounts["units"][:, :-1]
            + spent.per_contract * accounts["expense_index"][:, 1:] * units.contracts[:-1]
            + spent.benefit_rate * (prices[:, :-1] * units.paid[1:]).sum(axis=-1)
        )
