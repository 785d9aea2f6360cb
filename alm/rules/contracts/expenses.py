"""The expenses on contracts (frais de gestion), which are paid at mid-year."""

from __future__ import annotations

from alm.rules.accounts import Terms, Year
from alm.rules.compiled import rule


@rule
def expenses_on(
    terms: Terms, now: Year, reserve: float, contracts: float, benefits: float
) -> float:
    """Rates on the opening reserve, commission included, and on benefits, and a cost a contract."""
    on_reserve = (terms.reserve_rate + terms.commission_rate) * reserve
    unit_costs = terms.per_contract * now.expense_index * contracts
    return on_reserve + unit_costs + terms.benefit_rate * benefits


@rule
def record_commissions(amount: float, now: Year, own: Year) -> None:
    """They are also counted among the expenses: these lines only show them apart."""
    now.commissions += amount
    own.commissions += amount
