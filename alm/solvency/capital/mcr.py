"""The minimum capital requirement (MCR)."""

from __future__ import annotations

from typing import NamedTuple

from alm.solvency.provisions import Provisions
from assumptions.solvency.parameters import Mcr


class McrLimits(NamedTuple):
    """The ends of the MCR's corridor, and its absolute floor."""

    lowest: float
    highest: float
    floor: float


def mcr_amounts(parts: Provisions, best_estimate: float, discretionary: float) -> dict[str, float]:
    """The amounts that article 251 weighs, net of reinsurance. A negative one counts as 0."""
    amounts = {
        "guaranteed": best_estimate - discretionary - parts.unit_linked - parts.other,
        "discretionary": discretionary,
        "unit_linked": parts.unit_linked,
        "other": parts.other,
        "capital_at_risk": parts.capital_at_risk,
    }
    return {name: max(amount, 0.0) for name, amount in amounts.items()}


def linear_mcr(rules: Mcr, parts: Provisions, best_estimate: float, discretionary: float) -> float:
    """Article 251: 3.7% guaranteed with-profit benefits - 5.2% discretionary benefits

    + 0.7% unit-linked provisions + 2.1% other life provisions + 0.07% capital at risk.
    """
    amounts = mcr_amounts(parts, best_estimate, discretionary)
    return sum(getattr(rules, name) * amount for name, amount in amounts.items())


def mcr_limits(rules: Mcr, scr: float, floor: float | None) -> McrLimits:
    """25% and 45% of the SCR. The Directive's article 129 sets the floor, unless the study does."""
    absolute = rules.floor if floor is None else floor
    return McrLimits(rules.lowest_share * scr, rules.highest_share * scr, absolute)


def bounded_mcr(linear: float, limits: McrLimits) -> float:
    """Article 248: max(min(max(linear MCR, 25% SCR), 45% SCR), floor)."""
    return max(min(max(linear, limits.lowest), limits.highest), limits.floor)
