"""What each group of unit-linked rows is worth, by year of survival, as in `cohort_values.py`."""

from __future__ import annotations

import numpy as np

from alm.projection.engine import Projection
from alm.projection.other_business import unit_growth
from alm.rules.accounts import Accounts
from alm.rules.compiled import entry_point, rule
from alm.rules.contracts.units import UnitYear, grow_units, open_units, settle_units, unit_year
from alm.rules.state import Switching
from alm.valuation.policies import cohort_values as kernel
from assumptions.support.arrays import Floats, Integers
from portfolios.liabilities.cohorts import columns_of
from portfolios.liabilities.unit_groups import UnitBook, UnitGroups


def add_for_cohorts(
    sums: Floats,
    projection: Projection,
    prices: Floats,
    factor: float,
    chosen: Integers | None = None,
    arrivals: Floats | None = None,
) -> None:
    """Add the coefficients of the first cohorts, or of the `chosen` ones and their arrivals."""
    fund, rates = projection.fund, projection.cohort_rates
    cohorts, size = fund.liabilities.cohorts, sums.shape[2]
    product = np.repeat(np.arange(len(cohorts.is_annuity)), np.diff(cohorts.starts).astype(int))
    if chosen is not None:
        cohorts, rates, product = (
            columns_of(cohorts, chosen),
            rates.take(chosen, -1),
            product[chosen],
        )
    records = fund.rules.products[product[:size]]
    terms = kernel.CohortTerms(*(records[name].copy() for name in kernel.CohortTerms._fields))
    growth = projection.switching.growth
    growth = growth.take(product[:size], axis=-1) if growth.size else growth
    switching = Switching(growth, np.zeros(growth.shape) if arrivals is None else arrivals)
    levy = fund.settings.tax.social_levy
    kernel.add_coefficients(sums, cohorts, terms, rates, switching, prices, float(levy), factor)


def unit_coefficients(
    book: UnitBook, projection: Projection, prices: Floats, factor: float
) -> Floats:
    """By premiums (with, then without), part (all, then guaranteed), year and group."""
    fund, groups = projection.fund, book.proportional.groups
    growth, accounts = unit_growth(fund, projection.scenarios, book.mix), projection.accounts
    paid_up = groups._replace(premium_years=0 * groups.premium)
    shape, found = (fund.horizon + 1, len(groups.premium)), []
    for each in (groups, paid_up) if groups.premium.any() else (groups,):
        sums, in_euros = np.zeros(shape), np.zeros((kernel.DRIVERS, *shape))
        arrivals = np.zeros((len(accounts), *shape))
        add_units(sums, arrivals, each, fund.unit_terms, growth, accounts, prices, factor)
        if book.in_euros:
            first = len(fund.liabilities.cohorts.reserve) - len(book.in_euros.cohorts.reserve)
            chosen = first + np.maximum(groups.cohort, 0)
            add_for_cohorts(in_euros, projection, prices, factor, chosen, arrivals)
        found.append(sums + in_euros[[kernel.BEST_ESTIMATE + 1, kernel.GUARANTEED + 1]])
    return np.array([found[0], found[-1]])


@rule
def _worth(flows: UnitYear, prices: Floats) -> float:
    paid = (flows.benefits + flows.floor_cost) * prices[kernel.YEAR_END]
    return float(paid + (flows.expenses - flows.premium) * prices[kernel.MID_YEAR])


def _add_units(
    sums: Floats,
    arrivals: Floats,
    groups: UnitGroups,
    products: Accounts,
    growth: Floats,
    accounts: Accounts,
    prices: Floats,
    factor: float,
) -> None:
    """Add the flows in units to `sums[year, group]`, and write the switches in `arrivals`."""
    held = np.empty(groups.values.shape[1])
    for s in range(len(accounts)):
        for g in range(len(groups.values)):
            terms, in_force = products[groups.product[g]], 1.0
            value, floor = open_units(groups, g, 1.0, held), groups.floor[g]
            for year in range(1, len(sums)):
                closing = grow_units(groups, g, growth[s, year], held)
                dying = unit_year(
                    groups, terms, g, year, 1.0, factor, value, closing, floor, in_force
                )
                flows = unit_year(
                    groups, terms, g, year, 0.0, factor, value, closing, floor, in_force
                )
                value, net = settle_units(groups, g, flows, accounts[s, year].cash_rate, held)
                floor, in_force = flows.floor + net, flows.in_force
                on_death = _worth(dying, prices[s, year])
                sums[year - 1, g] += on_death
                sums[year, g] += _worth(flows, prices[s, year]) - on_death
                arrivals[s, year, g] = flows.switched
            sums[-1, g] += value * prices[s, -1, kernel.YEAR_END]


add_units = entry_point(_add_units, fastmath=False, _nrt=True)
