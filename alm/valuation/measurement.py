"""What is kept of a block of projected scenarios."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from alm.fund.fund import Fund
from alm.projection.engine import Projection, project_slices
from alm.rules.accounts import Accounts
from alm.valuation.controls import control_variates
from alm.valuation.flows import FLOWS, product_names, values_by_product
from alm.valuation.gains import opening_assets
from alm.valuation.late_benefits import late_benefits
from alm.valuation.one_pass import ON_CURVE, Sums, sums_of
from assumptions.support.arrays import Floats
from esg.scenarios.paths import Scenarios


@dataclass(frozen=True)
class Measured:
    """Arrays by scenario. `values` are deflated; `flows[scenario, year, kind]` are not."""

    values: dict[str, Floats]
    by_product: Floats
    controls: Floats
    flows: Floats
    accounts: Accounts
    overdrafts: Floats
    kinds: list[str]
    products: list[str]


def measure_block(discounts: Floats, run_size: int, fund: Fund, scenarios: Scenarios) -> Measured:
    """Project and measure a block, a few scenarios at a time if the fund has many products."""
    parts = [measure(discounts, run_size, each) for each in project_slices(fund, scenarios)]
    if len(parts) == 1:
        return parts[0]
    values = {name: np.concatenate([p.values[name] for p in parts]) for name in parts[0].values}
    arrays = ("by_product", "controls", "flows", "accounts", "overdrafts")
    joined: dict[str, Any] = {n: np.concatenate([getattr(p, n) for p in parts]) for n in arrays}
    return replace(parts[0], values=values, **joined)


def measure(discounts: Floats, run_size: int, projection: Projection) -> Measured:
    """Deflate a block's accounts.

    `discounts` are the opening curve's, by year from 0. `run_size` counts the run's scenarios.
    """
    sums = sums_of(projection, _opening_weights(discounts))
    values, controls = _balance_sheet(run_size, projection, sums)
    values |= {
        "premiums": -sums.worth[:, FLOWS.index("premiums")],
        "horizon_payout": sums.worth[:, FLOWS.index("horizon")],
        "overshoots": sums.overshoots * projection.fund.settings.profit_sharing.smoothing,
    }
    values |= late_benefits(sums.flows, projection.accounts, discounts)
    for kind, (discounted, timed) in zip(ON_CURVE, sums.on_curve.T, strict=True):
        values |= {f"{FLOWS[kind]}_on_curve": discounted, f"{FLOWS[kind]}_times_term": timed}
    return Measured(
        values=values,
        by_product=values_by_product(projection, sums.by_product),
        controls=controls,
        flows=sums.flows,
        accounts=projection.accounts,
        overdrafts=sums.overdrafts,
        kinds=list(FLOWS),
        products=product_names(projection),
    )


def balance_sheet(run_size: int, projection: Projection) -> tuple[dict[str, Floats], Floats]:
    """The main `values` of `measure` and its `controls`, for runs that need no detail."""
    return _balance_sheet(run_size, projection, sums_of(projection))


def _balance_sheet(
    run_size: int, projection: Projection, sums: Sums
) -> tuple[dict[str, Floats], Floats]:
    worth, assets = dict(zip(FLOWS, sums.worth.T, strict=True)), opening_assets(projection)
    controls = control_variates(projection, sums.hedges, sums.gains, run_size)
    paid = worth["total"] + worth["tax"] + worth["shareholders"]
    gained = sums.gains.sum(axis=(1, 2))
    values = {
        "best_estimate": worth["total"],
        "net_of_expenses": worth["total"] - worth["expenses"],
        "expenses": worth["expenses"],
        "guaranteed": worth["guaranteed"],
        "discretionary": worth["total"] - worth["guaranteed"],
        "shareholder_value": worth["shareholders"],
        "tax": worth["tax"],
        "assets": assets,
        "gains": gained,
        "accounting_leak": assets + gained - paid,
        "guaranteed_expenses": worth["guaranteed_expenses"],
    }
    return values, controls


def _opening_weights(year_end: Floats) -> Floats:
    """Discount factors on the opening curve, and the same times each flow's term."""
    years = np.arange(len(year_end))
    mid_year = np.sqrt(year_end * np.append(1.0, year_end[:-1]))
    timed = mid_year * np.maximum(years - 0.5, 0), year_end * years
    return np.array([(mid_year, year_end), timed])
