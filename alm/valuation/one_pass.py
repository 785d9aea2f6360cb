"""All that is measured in a block's accounts, a scenario at a time, while it is in cache."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from alm.projection.engine import Projection
from alm.projection.fields import weighted_sum
from alm.rules.accounts import Accounts, as_numbers
from alm.rules.compiled import measure_entry_point, rule
from alm.valuation.controls import EXPOSURES, HEDGED, add_by_half, fill_hedges, hedge_tenor
from alm.valuation.flows import FLOWS, GUARANTEED, TOTAL, deflate_products, deflators, fill_flows
from alm.valuation.gains import CLASSES, Prices, fill_gains, prices_of
from alm.valuation.overdrafts import largest_overdraft
from alm.valuation.overshoot import overshoots
from assumptions.support.arrays import Floats
from assumptions.support.by_address import pass_by_address

ON_CURVE = (GUARANTEED, TOTAL)


class Sums(NamedTuple):
    """Arrays by scenario. Those from `on_curve` on are the detail, and are empty without it.

    `worth` is each of `FLOWS` deflated, and `flows` has them by year. `on_curve[scenario, weights,
    kind]` has the kinds `ON_CURVE` under each set of fixed weights.
    """

    worth: Floats
    gains: Floats
    hedges: Floats
    on_curve: Floats
    flows: Floats
    by_product: Floats
    overdrafts: Floats
    overshoots: Floats


class _Work(NamedTuple):
    """One scenario's flows, gains, returns and exposures, with years along the last axis."""

    mid_year: Floats
    year_end: Floats
    gains: Floats
    returns: Floats
    exposures: Floats


pass_by_address(Sums, _Work)


def sums_of(projection: Projection, weights: Floats | None = None) -> Sums:
    """There is detail only with `weights`, by set, mid-year or year end, and year."""
    accounts, products = projection.accounts, projection.products
    (count, dates), kinds = accounts.shape, len(FLOWS)
    detailed, weights = (0, np.empty((0, 2, dates))) if weights is None else (count, weights)
    sums = Sums(
        worth=np.empty((count, kinds)),
        gains=np.empty((count, 2, CLASSES)),
        hedges=np.empty((count, EXPOSURES, len(HEDGED))),
        on_curve=np.empty((detailed, len(weights), len(ON_CURVE))),
        flows=np.empty((detailed, dates, kinds)),
        by_product=np.zeros((detailed, products.shape[-1], 3)),
        overdrafts=np.empty((detailed, 2)),
        overshoots=np.empty(detailed),
    )
    by_class, exposures = np.empty((2, CLASSES, dates - 1)), np.empty((EXPOSURES, dates - 1))
    work = _Work._make([*np.empty((2, kinds, dates)), *by_class, exposures])
    market = prices_of(projection.scenarios), deflators(projection).mid_year, weights
    _measure(accounts, as_numbers(accounts), products, *market, hedge_tenor(projection), work, sums)
    return sums


@measure_entry_point
def _measure(
    accounts: Accounts,
    numbers: Floats,
    products: Accounts,
    prices: Prices,
    mid_year_deflator: Floats,
    weights: Floats,
    tenor: int,
    work: _Work,
    sums: Sums,
) -> None:
    for s in range(len(accounts)):
        years, mid_year, year_end = accounts[s], mid_year_deflator[s], prices.deflator[s]
        fill_gains(years, prices, s, work.returns, work.gains)
        add_by_half(work.gains, sums.gains[s])
        fill_hedges(years, prices, s, tenor, work.returns, work.exposures, sums.hedges[s])
        fill_flows(years, numbers[s], products[s], work.mid_year, work.year_end)
        for kind in range(len(work.mid_year)):
            sums.worth[s, kind] = _weighted(work, kind, mid_year, year_end)
        if len(sums.flows):
            deflate_products(years, products[s], mid_year, year_end, sums.by_product[s])
            _keep_flows(work, weights, sums.on_curve[s], sums.flows[s])
            sums.overdrafts[s, 0], sums.overdrafts[s, 1] = largest_overdraft(years)
            sums.overshoots[s] = overshoots(years)


@rule
def _weighted(work: _Work, kind: int, mid_year: Floats, year_end: Floats) -> float:
    return weighted_sum(work.mid_year[kind], mid_year) + weighted_sum(work.year_end[kind], year_end)


@rule
def _keep_flows(work: _Work, weights: Floats, on_curve: Floats, flows: Floats) -> None:
    for row in range(len(weights)):
        for column, kind in enumerate(ON_CURVE):
            on_curve[row, column] = _weighted(work, kind, weights[row, 0], weights[row, 1])
    for year in range(len(flows)):
        for kind in range(flows.shape[1]):
            flows[year, kind] = work.mid_year[kind, year] + work.year_end[kind, year]
