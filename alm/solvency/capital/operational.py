"""The charge for operational risk."""

from __future__ import annotations

from alm.solvency.provisions import Provisions
from assumptions.solvency.parameters import Operational
from assumptions.solvency.solvency_settings import SolvencySettings


def operational_risk(
    rules: Operational,
    given: SolvencySettings,
    provisions: Provisions,
    bscr: float,
    best_estimate: float,
) -> float:
    """Article 204: min(30% BSCR, max(on premiums, on provisions)) + 25% of unit-linked expenses.

    On premiums, 204(3): 4% P + 4% max(P - 1.2 x last year's P, 0), where P is the earned premiums.
    On provisions, 204(4): 0.45% of the best estimate. Both leave out unit-linked business.
    """
    earned, previous = given.earned_premiums or 0.0, given.previous_earned_premiums
    growth = 0.0 if previous is None else max(earned - rules.premium_growth * previous, 0.0)
    on_premiums = rules.premiums * (earned + growth)
    on_provisions = rules.provisions * (best_estimate - provisions.unit_linked)
    expenses = given.unit_linked_expenses
    if expenses is None:
        expenses = provisions.unit_linked_expenses
    charge = min(rules.cap * bscr, max(on_premiums, on_provisions))
    return charge + rules.unit_linked_expenses * expenses
