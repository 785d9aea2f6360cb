"""What is kept of a block of projected scenarios."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from alm.fund.fund import Fund
from alm.projection.engine import Projection, project_slices
from alm.rules.accounts import Accounts
from alm.valuation.controls import control_variates
from alm.valuation.flows import (
    OUTSIDE_KINDS,
    Flow,
    deflators,
    flows_by_kind,
    product_names,
    values_by_product,
)
from alm.valuation.gains import deflated_gains, opening_assets
from alm.valuation.overdrafts import large_overdrafts
from alm.valuation.overshoot import overshoots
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
    flows, deflator = flows_by_kind(projection), deflators(projection)
    values, controls = _balance_sheet(run_size, projection, flows, deflator)
    values |= {
        "premiums": -flows["premiums"].weighted(deflator),
        "horizon_payout": flows["horizon"].weighted(deflator),
        "overshoots": overshoots(projection),
    }
    discount, timed = _opening_weights(discounts)
    for kind in ("guaranteed", "total"):
        values[f"{kind}_on_curve"] = flows[kind].weighted(discount)
        values[f"{kind}_times_term"] = flows[kind].weighted(timed)
    return Measured(
        values=values,
        by_product=values_by_product(projection, deflator),
        controls=controls,
        flows=np.stack([flow.mid_year + flow.year_end for flow in flows.values()], axis=-1),
        accounts=projection.accounts,
        overdrafts=large_overdrafts(projection.accounts),
        kinds=list(flows),
        products=product_names(projection),
    )


def balance_sheet(run_size: int, projection: Projection) -> tuple[dict[str, Floats], Floats]:
    """The main `values` of `measure` and its `controls`, for runs that need no detail."""
    flows = flows_by_kind(projection, ["expenses"])
    return _balance_sheet(run_size, projection, flows, deflators(projection))


def _balance_sheet(
    run_size: int, projection: Projection, flows: dict[str, Flow], deflator: Flow
) -> tuple[dict[str, Floats], Floats]:
    gains, assets = deflated_gains(projection), opening_assets(projection)
    kinds = ("total", "guaranteed", "expenses", "guaranteed_expenses", *OUTSIDE_KINDS)
    worth = {kind: flows[kind].weighted(deflator) for kind in kinds}
    controls = control_variates(projection, gains, run_size)
    paid = worth["total"] + worth["tax"] + worth["shareholders"]
    gained = gains.sum(axis=1).sum(axis=1)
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


def _opening_weights(year_end: Floats) -> tuple[Flow, Flow]:
    """Discount factors on the opening curve, and the same times each flow's term."""
    years = np.arange(len(year_end))
    mid_year = np.sqrt(year_end * np.append(1.0, year_end[:-1]))
    return Flow(mid_year, year_end), Flow(mid_year * np.maximum(years - 0.5, 0), year_end * years)
