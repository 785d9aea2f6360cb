"""What future premiums are worth: their expected profit, and a mass lapse in each later year."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from alm.fund.fund import Fund
from alm.projection.engine import project_block
from alm.solvency.shocks.funds import without_premiums
from alm.solvency.shocks.life import Selection
from alm.user_rules.faults import RuleError
from alm.valuation.flows import deflators, flows_by_kind
from alm.valuation.policies.by_policy import Policies
from assumptions.support.arrays import Floats
from assumptions.tables import InputTable
from esg.curves.curve import Curve
from esg.scenarios.paths import forward_path
from portfolios.liabilities.lives import Stress, group_rows


def profit_in_premiums(
    funds: Sequence[Policies], rises: Sequence[float], groups_offset: bool
) -> tuple[float, float]:
    """Article 260: what the best estimate would rise by if premiums stopped, in euros and in units.

    `rises` has that amount for each segregated fund as a whole. Each product of a fund is a risk
    group, with its units apart. A group that makes a loss counts as 0, unless `groups_offset`.
    """
    by_fund = [_by_product(policies, rise) for policies, rise in zip(funds, rises, strict=True)]
    euros, units = (np.concatenate(groups) for groups in zip(*by_fund, strict=True))
    if not groups_offset:
        return float(np.maximum(euros, 0).sum()), float(np.maximum(units, 0).sum())
    total = max(float(euros.sum() + units.sum()), 0.0)
    in_units = min(max(float(units.sum()), 0.0), total)
    return total - in_units, in_units


def _by_product(policies: Policies, rise: float) -> tuple[Floats, Floats]:
    """What the rows' own flows miss, as bonuses react, is shared by the premiums in euros."""
    portfolio, euros, units = policies.portfolio, np.zeros(1), np.zeros(1)
    if not (stopped := without_premiums(portfolio)):
        return euros, units
    paid_up = replace(policies, portfolio=stopped)
    if (linked := portfolio.unit_linked) and linked.table["premium"].any():
        units = _summed(
            linked.table, paid_up.unit_linked(Stress()) - policies.unit_linked(Stress())
        )
    weights = np.ones(1)
    if (contracts := portfolio.contracts) and contracts.table["premium"].any():
        euros = _summed(contracts.table, paid_up.savings(Stress()) - policies.savings(Stress()))
        weights = _summed(contracts.table, contracts.table["premium"])
    return euros + (rise - euros.sum() - units.sum()) * weights / weights.sum(), units


def _summed(table: InputTable, amounts: Floats) -> Floats:
    return np.bincount(group_rows(table["product"])[0], amounts)


def later_mass_lapses(policies: Policies, hit: Selection, share: float, curve: Curve) -> Floats:
    """By year from 0, what a mass lapse at that date would cost on the rows that pay premiums.

    Each date takes one projection of the forward scenario, in which `share` of the rows that
    today's mass lapse has `hit` is paid out then, or stops its premiums then.
    """
    fund, contracts = policies.fund, policies.portfolio.contracts
    cohorts, savings, years = fund.liabilities.cohorts, fund.liabilities.savings, fund.horizon
    if not (contracts and savings):
        return np.zeros(years)
    premiums, size = contracts.table["premium"], len(cohorts.reserve)
    paid, leaving, stopping = (
        np.bincount(savings.cohort_of_row, premiums * rows, size)
        for rows in (True, hit.stressed, hit.stopped)
    )
    leaving, stopping = (share * x / np.where(paid > 0, paid, np.inf) for x in (leaving, stopping))
    if not (leaving.any() or stopping.any()):
        return np.zeros(years)
    path = forward_path(curve, years, fund.longest_tenor)

    def best_estimate(changed: Fund) -> float:
        projection = project_block(changed, path)
        return float(flows_by_kind(projection)["total"].weighted(deflators(projection))[0])

    def lapsed_in(year: int) -> Fund:
        premium = _by_year(cohorts.premium, years)
        matures, gone = _by_year(cohorts.matures, years), _by_year(cohorts.count_death, years)
        premium[year:] *= 1 - stopping
        at_once = cohorts.paid_at_once + leaving * (year == 0)
        if year:
            matures[year - 1] += leaving * (1 - matures[year - 1])
            # Contracts are counted out at mid-year, but these still pay that year's premium.
            gone[year - 1] += leaving * (1 - gone[year - 1])
            premium[year - 1] /= 1 - leaving
        lapsed = cohorts._replace(
            premium=premium, matures=matures, count_death=gone, paid_at_once=at_once
        )
        return fund.with_cohorts(lapsed)

    before = best_estimate(fund)
    try:
        after = np.array([best_estimate(lapsed_in(year)) for year in range(years)])
    except RuleError as error:
        raise error.with_figures(shock="lapse_mass") from None
    return (after - before) / curve.discount(np.arange(years))


def _by_year(table: Floats, years: int) -> Floats:
    """A copy of a cohorts' table with a row for every year, since its last row carries on."""
    return table[np.minimum(np.arange(years), len(table) - 1)]
