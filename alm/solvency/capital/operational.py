"""The charge for operational risk."""

from __future__ import annotations

import numpy as np

from assumptions.solvency.parameters import Operational
from assumptions.solvency.solvency_settings import SolvencySettings
from assumptions.support.arrays import Floats


def operational_risk(
    rules: Operational,
    bscr: Floats | float,
    premiums: Floats | float,
    provisions: Floats | float,
    unit_linked_expenses: Floats | float,
) -> Floats:
    """Article 204: min(30% BSCR, max(4% premiums, 0.45% provisions)) + 25% unit-linked expenses.

    Premiums and provisions leave out unit-linked business. Each amount may be given by year.
    """
    basic = np.maximum(rules.premiums * premiums, rules.provisions * provisions)
    return np.minimum(rules.cap * bscr, basic) + rules.unit_linked_expenses * unit_linked_expenses


def charged_premiums(rules: Operational, given: SolvencySettings) -> float:
    """Article 204(3): P + max(P - 1.2 x last year's P, 0), where P is the earned premiums."""
    earned, previous = given.earned_premiums or 0.0, given.previous_earned_premiums
    growth = 0.0 if previous is None else max(earned - rules.premium_growth * previous, 0.0)
    return earned + growth
