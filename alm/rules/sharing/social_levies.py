"""Social levies (prelevements sociaux), taken from the interest that is credited."""

from __future__ import annotations

from alm.rules.compiled import formula


@formula
def levy_on(interest: float, levy_rate: float) -> float:
    """The rate times the interest. Negative interest gives no refund."""
    return levy_rate * max(interest, 0.0)
