"""The base valuation's figures, as the capital requirements and the templates split them."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from alm.rules.accounts import FIELDS
from alm.valuation.flows import SCHEDULED, UNIT_LINKED
from alm.valuation.policies.by_policy import Policies
from assumptions.support.arrays import Floats
from esg.curves.curve import Curve
from portfolios.liabilities.lives import Stress


@dataclass(frozen=True)
class Provisions:
    """The parts of the best estimate, in euros.

    Attributes:
        unit_linked: The best estimate of the unit-linked contracts.
        other: That of the business on a fixed schedule.
        unit_linked_expenses: Their mean in the first projected year.
        run_off: By year from 0, the whole best estimate that is left, as a share of today's.
        expenses: The value of the future expenses of with-profit business.
        premiums: The value of its future premiums.
        surrender_value: What its contracts would be paid if they were all surrendered today.
        with_surrender_option: The best estimate of its savings contracts.
        capital_at_risk: Over savings and unit-linked rows, the sum of max(reserve - value, 0):
            what would be paid on death today, beyond the best estimate.
        flows: By year from 0, the mean guaranteed benefits, discretionary benefits, expenses
            and premiums of with-profit business, not discounted.
    """

    unit_linked: float
    other: float
    unit_linked_expenses: float
    run_off: Floats
    expenses: float
    premiums: float
    surrender_value: float
    with_surrender_option: float
    capital_at_risk: float
    flows: Floats


def split_provisions(policies: Policies, curve: Curve) -> Provisions:
    """Split the valuation of `policies`. `curve` is the one that it was made on."""
    valuation, means, business = policies.valuation, policies.means, policies.fund.liabilities
    names = [UNIT_LINKED] * bool(business.units) + [SCHEDULED] * bool(business.schedule)
    last = valuation.product_values[:, len(business.products) :, 0].T
    outside = {n: valuation.estimator.estimate(v).value for n, v in zip(names, last, strict=True)}
    savings = at_risk = 0.0
    if contracts := policies.portfolio.contracts:
        values = policies.savings(Stress())
        savings, at_risk = values.sum(), np.maximum(contracts.table["reserve"] - values, 0).sum()
    if not business.annuities:
        savings = valuation.best_estimate - sum(outside.values())
    if linked := policies.portfolio.unit_linked:
        at_risk += np.maximum(linked.table["reserve"] - policies.unit_linked(Stress()), 0).sum()

    flow = dict(zip(valuation.kinds, valuation.flow_means.mean.T, strict=True))
    account = dict(zip(FIELDS, valuation.account_means.mean.T, strict=True))
    expenses = flow["expenses"] - account["unit_linked_expenses"] - account["scheduled_expenses"]
    benefits = flow["total"] - flow["expenses"] - flow["premiums"]
    bonuses = benefits - (flow["guaranteed"] - flow["guaranteed_expenses"] - flow["premiums"])
    guaranteed = benefits - bonuses - flow["unit_linked"] - flow["scheduled"]
    # What units and the schedule pay out at the horizon is not with-profit business.
    guaranteed[-1] -= account["units"][-1] + account["scheduled_reserve"][-1]

    # The value today of the flows still to come at each year end, then carried to that date.
    left = np.cumsum(means.flows[::-1])[::-1]
    left = np.append(left[0], left[2:]) / curve.discount(np.arange(len(left) - 1))
    return Provisions(
        unit_linked=outside.get(UNIT_LINKED, 0.0),
        other=outside.get(SCHEDULED, 0.0),
        unit_linked_expenses=float(account["unit_linked_expenses"][1]),
        run_off=np.maximum(left / left[0], 0) if left[0] > 0 else np.ones(len(left)),
        expenses=valuation.expenses - float(means.outside[0]),
        premiums=valuation.estimate("premiums").value - float(means.outside[1]),
        surrender_value=float(policies.surrender_values.sum()),
        with_surrender_option=float(savings),
        capital_at_risk=float(at_risk),
        flows=np.column_stack([guaranteed, bonuses, expenses, account["premiums"]]),
    )
