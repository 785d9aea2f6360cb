"""The base valuation's figures, as the capital requirements and the templates split them."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from alm.rules.accounts import FIELDS
from alm.valuation.flows import SCHEDULED, UNIT_LINKED
from alm.valuation.policies.by_policy import Policies
from alm.valuation.policies.cohort_values import MID_YEAR
from assumptions.support.arrays import Floats
from esg.curves.curve import Curve
from portfolios.liabilities.lives import Stress


class BusinessLine(NamedTuple):
    """Business without profit sharing, in euros.

    Attributes:
        with_guarantees: The part of its best estimate whose contracts have a death floor.
        expenses: The value of its future expenses.
        premiums: The value of its future premiums.
        surrender_value: What its contracts would be paid if they were all surrendered today.
        flows: As those of `Provisions`.
    """

    with_guarantees: float
    expenses: float
    premiums: float
    surrender_value: float
    flows: Floats


@dataclass(frozen=True)
class Provisions:
    """The parts of the best estimate, in euros, before any surplus funds are taken off.

    Attributes:
        unit_linked: The best estimate of the unit-linked contracts.
        other: That of the business on a fixed schedule.
        unit_linked_expenses: Their mean in the first projected year.
        run_off: By year from 0, the whole best estimate that is left, as a share of today's.
        expenses: The value of the future expenses of with-profit business.
        premiums: The value of its future premiums.
        surrender_value: What its contracts would be paid if they were all surrendered today.
        with_surrender_option: The best estimate of its savings contracts.
        capital_at_risk: Over savings and unit-linked rows, what would be paid on death today
            beyond the row's best estimate, where that is positive.
        flows: By year from 0, the mean guaranteed benefits, discretionary benefits, expenses
            and premiums of with-profit business, not discounted.
        units: The details of unit-linked business.
        scheduled: Those of the business on a fixed schedule.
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
    units: BusinessLine
    scheduled: BusinessLine


def split_provisions(funds: Sequence[Policies], curve: Curve) -> Provisions:
    """Split the valuation of each segregated fund, and add them. They were made on `curve`."""
    parts = [_parts(policies) for policies in funds]
    totals = {name: _added([each[name] for each in parts]) for name in parts[0]}
    # The value today of the flows still to come at each year end, then carried to that date.
    left = np.cumsum(_added([policies.means.flows for policies in funds])[::-1])[::-1]
    left = np.append(left[0], left[2:]) / curve.discount(np.arange(len(left) - 1))
    run_off = np.maximum(left / left[0], 0) if left[0] > 0 else np.ones(len(left))
    return Provisions(run_off=run_off, **totals)


def _added(items: Sequence[Any]) -> Any:
    if isinstance(items[0], BusinessLine):
        return BusinessLine(*map(_added, zip(*items, strict=True)))
    return sum(items[1:], items[0])


def _parts(policies: Policies) -> dict[str, Any]:
    valuation, business = policies.valuation, policies.fund.liabilities
    names = [UNIT_LINKED] * bool(business.units) + [SCHEDULED] * bool(business.schedule)
    last = valuation.product_values[:, len(business.products) :, 0].T
    outside = {n: valuation.estimator.estimate(v).value for n, v in zip(names, last, strict=True)}
    savings = at_risk = 0.0
    if contracts := policies.portfolio.contracts:
        values = policies.savings(Stress())
        savings, at_risk = values.sum(), np.maximum(contracts.table["reserve"] - values, 0).sum()
    if not business.annuities:
        savings = valuation.best_estimate - sum(outside.values())

    flow = dict(zip(valuation.kinds, valuation.flow_means.mean.T, strict=True))
    account = dict(zip(FIELDS, valuation.account_means.mean.T, strict=True))
    scheduled = _scheduled(policies, account)
    units, at_risk_on_units = _units(policies, flow["unit_linked"], account, scheduled)
    benefits = flow["total"] - flow["expenses"] - flow["premiums"]
    bonuses = benefits - (flow["guaranteed"] - flow["guaranteed_expenses"] - flow["premiums"])
    flows = np.column_stack([benefits - bonuses, bonuses, flow["expenses"], -flow["premiums"]])
    return {
        "unit_linked": outside.get(UNIT_LINKED, 0.0),
        "other": outside.get(SCHEDULED, 0.0),
        "unit_linked_expenses": float(account["unit_linked_expenses"][1]),
        "expenses": valuation.expenses - units.expenses - scheduled.expenses,
        "premiums": valuation.estimate("premiums").value - units.premiums - scheduled.premiums,
        "surrender_value": float(policies.surrender_values.sum()),
        "with_surrender_option": float(savings),
        "capital_at_risk": float(at_risk + at_risk_on_units),
        "flows": flows - units.flows - scheduled.flows,
        "units": units,
        "scheduled": scheduled,
    }


def _scheduled(policies: Policies, account: dict[str, Floats]) -> BusinessLine:
    benefits, expenses, premiums, left = (
        account[f"scheduled_{name}"] for name in ("benefits", "expenses", "premiums", "reserve")
    )
    prices = policies.means.prices[:, MID_YEAR]
    flows = _line_flows(benefits, left, expenses, premiums)
    return BusinessLine(0.0, float(expenses @ prices), float(premiums @ prices), 0.0, flows)


def _units(
    policies: Policies, benefits: Floats, account: dict[str, Floats], scheduled: BusinessLine
) -> tuple[BusinessLine, float]:
    """The unit-linked line, and its capital at risk."""
    names = ("units", "unit_linked_expenses", "unit_linked_premiums")
    flows = _line_flows(benefits, *(account[name] for name in names))
    if not (linked := policies.portfolio.unit_linked):
        return BusinessLine(0.0, 0.0, 0.0, 0.0, flows), 0.0
    values, held = policies.unit_linked(Stress()), linked.values.sum(axis=1)
    floor = linked.table["death_floor"]
    expenses, premiums = policies.means.outside[:2] - (scheduled.expenses, scheduled.premiums)
    amounts = (values[floor > 0].sum(), expenses, premiums, held.sum())
    at_risk = np.maximum(np.maximum(held, floor) - values, 0).sum()
    return BusinessLine._make([*map(float, amounts), flows]), float(at_risk)


def _line_flows(benefits: Floats, reserve: Floats, expenses: Floats, premiums: Floats) -> Floats:
    """None of the benefits is discretionary, and the reserve is paid out at the horizon."""
    flows = np.column_stack([benefits, np.zeros(len(benefits)), expenses, premiums])
    flows[-1, 0] += reserve[-1]
    return flows
