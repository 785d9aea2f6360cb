"""The minimum capital requirement (MCR)."""

from __future__ import annotations

from alm.solvency.provisions import Provisions
from assumptions.solvency.parameters import Mcr


def linear_mcr(rules: Mcr, parts: Provisions, best_estimate: float, discretionary: float) -> float:
    """Article 251, where an amount that is negative counts as 0:

    3.7% guaranteed with-profit benefits - 5.2% discretionary benefits + 0.7% unit-linked provisions
    + 2.1% other life provisions + 0.07% capital at risk.
    """
    amounts = {
        "guaranteed": best_estimate - discretionary - parts.unit_linked - parts.other,
        "discretionary": discretionary,
        "unit_linked": parts.unit_linked,
        "other": parts.other,
        "capital_at_risk": parts.capital_at_risk,
    }
    return sum(getattr(rules, name) * max(amount, 0.0) for name, amount in amounts.items())


def bounded_mcr(rules: Mcr, linear: float, scr: float, floor: float | None) -> float:
    """Article 248: max(min(max(linear MCR, 25% SCR), 45% SCR), floor).

    Unless the study gives one, the floor is the 4 million euros of the Directive's article 129.
    """
    within_corridor = min(max(linear, rules.lowest_share * scr), rules.highest_share * scr)
    return max(within_corridor, rules.floor if floor is None else floor)
