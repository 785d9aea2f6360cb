"""The expenses on contracts (frais de gestion), which are paid at mid-year."""

from __future__ import annotations

from alm.rules.accounts import Year
from alm.rules.compiled import rule
from alm.rules.rule_settings import Rules


@rule
def expenses_on(
    rules: Rules, now: Year, reserve: float, contracts: float, benefits: float
) -> float:
    """A rate on the opening reserve + an indexed cost for each contract + a rate on benefits."""
    spent = rules.expenses
    unit_costs = spent.per_contract * now.expense_index * contracts
    return spent.reserve_rate * reserve + unit_costs + spent.benefit_rate * benefits
