"""The mean discount factor of the benefits paid after eight years, for surplus funds."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial

import numpy as np

from alm.fund.fund import Fund
from alm.projection.engine import project_totals
from alm.projection.execution import Execution
from alm.valuation.flows import KINDS, flows_by_kind
from assumptions.support.arrays import Floats
from esg.sampling.found_groups import estimator_for
from esg.scenarios.paths import ScenarioSource, block_count
from portfolios.portfolio_settings import PPB_YEARS

_BENEFITS = [k for k in KINDS if k not in ("unit_linked", "scheduled", "expenses", "premiums")]


def late_discount(
    funds: Sequence[Fund], source: ScenarioSource, execution: Execution
) -> tuple[float, Floats] | None:
    """Sum of B(t) P(0, t) / sum of B(t) over t > 8, and its scores; None if that sum is 0.

    B is the mean of the with-profit benefits. The valuation keeps only that mean, so the funds are
    projected once more to measure its error.
    """
    blocks = execution.map(partial(_block_sums, funds, source), block_count(source.count))
    discounted, paid = np.hstack(list(blocks))
    if paid.mean() <= 0:
        return None
    factor = float(discounted.mean() / paid.mean())
    scores = estimator_for(source).scores(discounted - factor * paid)
    return factor, scores / paid.mean()


def _block_sums(funds: Sequence[Fund], source: ScenarioSource, number: int) -> Floats:
    horizon = funds[0].horizon
    scenarios = source.block(number, horizon, max(fund.longest_tenor for fund in funds))
    benefits = np.zeros((scenarios.count, horizon + 1))
    for fund in funds:
        projection = project_totals(fund, scenarios)
        flows, last = flows_by_kind(projection), projection.accounts[:, -1]
        benefits += sum(flows[kind].mid_year + flows[kind].year_end for kind in _BENEFITS)
        benefits[:, -1] -= last["units"] + last["scheduled_reserve"]
    years = np.arange(horizon + 1)
    late = benefits * (years > min(PPB_YEARS, horizon - 1))  # a short horizon pays all that is left
    return np.array([late @ source.curve.discount(years), late.sum(axis=1)])
