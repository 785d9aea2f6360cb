"""The mean discount factor of the benefits paid after eight years, for surplus funds."""

from __future__ import annotations

import numpy as np

from alm.rules.accounts import Accounts
from alm.valuation.flows import FLOWS, KINDS
from alm.valuation.results import Valuation
from assumptions.support.arrays import Floats
from portfolios.portfolio_settings import PPB_YEARS

_WITH_PROFIT = KINDS.keys() - {"unit_linked", "scheduled", "expenses", "premiums"}
_COUNTED = np.array([kind in _WITH_PROFIT for kind in FLOWS], dtype=float)


def late_benefits(flows: Floats, accounts: Accounts, discounts: Floats) -> dict[str, Floats]:
    """By scenario, the with-profit benefits after year 8: as paid, and on the opening curve."""
    first = min(PPB_YEARS + 1, len(discounts) - 1)  # a short horizon pays all that is left
    paid, last = np.einsum("stk,k->st", flows[:, first:], _COUNTED), accounts[:, -1]
    paid[:, -1] -= last["units"] + last["scheduled_reserve"]
    return {
        "late_benefits": paid.sum(axis=1),
        "late_benefits_on_curve": np.einsum("st,t->s", paid, discounts[first:]),
    }


def late_discount(valuation: Valuation) -> tuple[float, Floats] | None:
    """Sum of B(t) P(0, t) / sum of B(t) over t > 8, and its scores; None if that sum is 0.

    B is the mean of the with-profit benefits.
    """
    paid, discounted = valuation.values["late_benefits"], valuation.values["late_benefits_on_curve"]
    if paid.mean() <= 0:
        return None
    factor = float(discounted.mean() / paid.mean())
    return factor, valuation.plain_estimator.scores(discounted - factor * paid) / paid.mean()
