"""What is kept of a block of projected scenarios."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from alm.projection.engine import Projection
from alm.rules.accounts import as_numbers
from alm.valuation.controls import control_variates
from alm.valuation.flows import Flow, deflators, flows_by_kind, product_names, values_by_product
from alm.valuation.gains import deflated_gains, opening_assets
from alm.valuation.overdrafts import large_overdrafts
from alm.valuation.overshoot import overshoots
from assumptions.support.arrays import Floats
from esg.curves.curve import Curve


@dataclass(frozen=True)
class Measured:
    """Arrays by scenario. `values` are deflated; `flows[scenario, year, kind]` are not."""

    values: dict[str, Floats]
    by_product: Floats
    controls: Floats
    flows: Floats
    accounts: Floats
    overdrafts: Floats
    kinds: list[str]
    products: list[str]


def measure(curve: Curve, run_size: int, projection: Projection) -> Measured:
    """Deflate a block's accounts. `run_size` is the number of scenarios in the whole run."""
    flows, deflator = flows_by_kind(projection), deflators(projection)
    gains, assets = deflated_gains(projection), opening_assets(projection)
    worth = {kind: flow.weighted(deflator) for kind, flow in flows.items()}
    paid, gained = worth["total"] + worth["tax"] + worth["shareholders"], gains.sum(axis=(1, 2))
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
        "premiums": -worth["premiums"],
        "horizon_payout": worth["horizon"],
        "overshoots": overshoots(projection),
    }
    discount, timed = _opening_weights(curve, projection.fund.horizon)
    for kind in ("guaranteed", "total"):
        values[f"{kind}_on_curve"] = flows[kind].weighted(discount)
        values[f"{kind}_times_term"] = flows[kind].weighted(timed)
    return Measured(
        values=values,
        by_product=values_by_product(projection),
        controls=control_variates(projection, gains, run_size),
        flows=np.stack([flow.mid_year + flow.year_end for flow in flows.values()], axis=-1),
        accounts=as_numbers(projection.accounts),
        overdrafts=large_overdrafts(projection.accounts),
        kinds=list(flows),
        products=product_names(projection),
    )


def _opening_weights(curve: Curve, horizon: int) -> tuple[Flow, Flow]:
    """Discount factors on the opening curve, and the same times each flow's term."""
    years = np.arange(horizon + 1.0)
    year_end = curve.discount(years)
    mid_year = np.sqrt(year_end * np.append(1.0, year_end[:-1]))
    return Flow(mid_year, year_end), Flow(mid_year * np.maximum(years - 0.5, 0), year_end * years)
