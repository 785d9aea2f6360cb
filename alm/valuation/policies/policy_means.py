"""The deflated means from which any row's value follows, summed over a run's scenarios."""

from __future__ import annotations

from functools import partial, reduce
from operator import itemgetter
from typing import NamedTuple

import numpy as np

from alm.fund.fund import Fund
from alm.projection.engine import Projection, project_block
from alm.projection.execution import Execution
from alm.projection.footprint import NUMBER
from alm.projection.other_business import unit_prices
from alm.rules.state import CREDITED
from alm.valuation.flows import common_costs, deflators, flows_by_kind
from alm.valuation.policies import cohort_values as kernel
from alm.valuation.policies.unit_values import add_for_cohorts, unit_coefficients
from assumptions.support.arrays import Floats
from assumptions.support.memory import require_memory
from assumptions.support.notices import Notice
from esg.scenarios.paths import BLOCK_SIZE, ScenarioSource, block_count
from portfolios.liabilities.unit_groups import UnitBook

# A block's rates by cohort would take 500 MB with 5,000 cohorts, so it is projected in parts.
MOST_RATES = 2_000_000
_COPIES_OF_RATES = 4  # the lapse and credited rates, of one part and of the one before


class PolicyMeans(NamedTuple):
    """Means under the valuation's own weights, so that rows add up to its best estimate.

    Attributes:
        savings: The coefficients of `cohort_values.py`, by driver, year and cohort.
        stressed: The same, under each lapse factor that was asked for.
        unit_groups: The coefficients of `unit_values.py`, with no lapse factor and then each one.
        prices: That module's prices, by year and price.
        annuities: The prices times the revaluation so far, by year, price and annuity cohort.
        units: By timing, year and kind of unit. Timing 0 is a unit paid at year end, and timing 1
            is its opening value paid at mid-year.
        unassigned: The flows that belong to no contract, in years that open with no reserve to
            share them by: their total, then their guaranteed part.
        flows: The best estimate by year.
        outside: The expenses, then the premiums, of unit-linked and scheduled business.
    """

    savings: Floats
    stressed: Floats
    unit_groups: Floats
    prices: Floats
    annuities: Floats
    units: Floats
    unassigned: Floats
    flows: Floats
    outside: Floats

    def plus(self, other: PolicyMeans) -> PolicyMeans:
        return PolicyMeans(*map(np.add, self, other))


def policy_means(
    fund: Fund,
    source: ScenarioSource,
    weights: Floats,
    lapse_factors: tuple[float, ...],
    execution: Execution,
) -> PolicyMeans:
    needed = bytes_of_means(fund, source.count, execution.threads_here, len(lapse_factors))
    require_memory(needed, "portfolio.contracts", Notice("machine.fewer_cohorts"))
    work = partial(_block_means, fund, source, weights, lapse_factors)
    return reduce(PolicyMeans.plus, execution.map(work, block_count(source.count)))


def bytes_of_means(fund: Fund, scenarios: int, threads: int, factors: int) -> float:
    """The sums of the blocks that are in hand, their total, and the rates of each thread."""
    cells, blocks = (
        (fund.horizon + 1) * len(fund.liabilities.cohorts.reserve),
        block_count(scenarios),
    )
    sums = min(2 * threads, blocks) + 2 * (blocks > 1)
    rates = min(max(MOST_RATES, cells), cells * BLOCK_SIZE)
    a_sum = (kernel.DRIVERS + factors * kernel.GUARANTEED) * cells
    return NUMBER * (sums * a_sum + min(threads, blocks) * _COPIES_OF_RATES * rates)


def _block_means(
    fund: Fund, source: ScenarioSource, weights: Floats, factors: tuple[float, ...], number: int
) -> PolicyMeans:
    block = source.block(number, fund.horizon, fund.longest_tenor)
    own, dates, merged = weights[number * BLOCK_SIZE :], fund.horizon + 1, fund.liabilities.savings
    book = fund.liabilities.units if isinstance(fund.liabilities.units, UnitBook) else None
    groups = len(book.proportional.groups.premium) if book else 0
    step = max(MOST_RATES // (dates * max(len(fund.liabilities.cohorts.reserve), groups)), 1)
    units = np.zeros((1 + len(factors), 2, 2, dates, groups))
    size = len(merged.cohorts.reserve) if merged else 0
    savings = np.zeros((kernel.DRIVERS, dates, size))
    stressed = np.zeros((len(factors), kernel.GUARANTEED, dates, size))
    parts = []
    for start in range(0, block.count, step):
        rows = slice(start, min(start + step, block.count))
        projection = project_block(fund, block.map_arrays(itemgetter(rows)), cohort_rates=True)
        prices, others = _summed(projection, own[rows], size)
        parts.append(others)
        for place, (sums, factor) in enumerate(
            zip([savings, *stressed], [1, *factors], strict=True)
        ):
            add_for_cohorts(sums, projection, prices, float(factor))
            if book:
                units[place] += unit_coefficients(book, projection, prices, float(factor))
    return PolicyMeans(
        savings, stressed, units, *(reduce(np.add, x) for x in zip(*parts, strict=True))
    )


def _summed(projection: Projection, weights: Floats, savings: int) -> tuple[Floats, list[Floats]]:
    """The prices by scenario, and the fields of `PolicyMeans` from `prices` on.

    The first `savings` cohorts are savings contracts, and any annuities come next.
    """
    accounts, flows = projection.accounts, flows_by_kind(projection)
    mid_year, year_end = (weights[:, None] * each for each in deflators(projection))
    expenses = common_costs(accounts.view(np.recarray)) * mid_year
    bonuses = (accounts["ppb_paid"] + accounts["final_ppb"] + accounts["final_gains"]) * year_end
    common = np.dstack([expenses + bonuses, expenses, bonuses + accounts["overheads"] * mid_year])
    reserves = projection.products["opening_reserve"].sum(axis=-1, keepdims=True)
    per_euro = common / np.where(reserves > 0, reserves, np.inf)
    prices = np.dstack([mid_year, year_end, accounts["expense_index"] * mid_year, per_euro])

    business = projection.fund.liabilities
    own = slice(
        savings, savings + (len(business.annuities.cohorts.reserve) if business.annuities else 0)
    )
    technical = business.cohorts.guarantee[0, own]
    growth = (1 + projection.cohort_rates[:, :, CREDITED, own]) / (1 + technical)
    growth[:, 0] = 1
    revalued = np.cumprod(growth, axis=1)
    annuities = np.einsum("stp,stc->tpc", prices, revalued / growth)
    annuities[:, kernel.YEAR_END] = np.einsum("st,stc->tc", year_end, revalued)

    closing = unit_prices(projection.scenarios)
    timings = ((year_end, closing), (mid_year, np.roll(closing, 1, axis=1)))
    units = np.array([np.einsum("st,stk->tk", *timing) for timing in timings])
    total = flows["total"].mid_year * mid_year + flows["total"].year_end * year_end
    spent = accounts["unit_linked_expenses"] + accounts["scheduled_expenses"]
    premiums = accounts["unit_linked_premiums"] + accounts["scheduled_premiums"]
    outside = np.array([(each * mid_year).sum() for each in (spent, premiums)])
    unassigned = (common[..., :2] * (reserves <= 0)).sum(axis=(0, 1))
    return prices, [prices.sum(axis=0), annuities, units, unassigned, total.sum(axis=0), outside]
