"""The one engine: scenario blocks in, accounts out."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from operator import itemgetter

import numpy as np

from alm.fund.assets.bond_market import bond_market
from alm.fund.expected_rate import expected_and_target_rates
from alm.fund.fund import Fund
from alm.fund.segregated import AnyFund
from alm.projection.execution import Execution, Summary
from alm.projection.fields import new_accounts
from alm.projection.other_business import UnitFlows, enter_other_business
from alm.rules.accounts import PRODUCT_FIELDS, Accounts, as_numbers, blank_records
from alm.rules.state import Ladders, State, Switching, blank_ladders, blank_state
from alm.rules.year import project_scenarios
from alm.user_rules.faults import RuleError
from alm.user_rules.rulebook import Connection, readable_arrays
from assumptions.support.arrays import Floats, reuse_freed_memory
from esg.scenarios.paths import INDICES, Scenarios, ScenarioSource, block_count

MOST_PRODUCT_RECORDS = 2**18  # 23 MB


@dataclass(frozen=True)
class Projection:
    """A block of scenarios, and the fund's accounts on them.

    `accounts[scenario, year]` and `products[scenario, year, product]` are the records of
    `alm/rules/accounts.py`. On request,
    `cohort_rates[scenario, year, :, cohort]` has the lapse, credited and any switch rate.
    `state` and `ladders` are as the last scenario left them.
    """

    fund: Fund
    scenarios: Scenarios
    accounts: Accounts
    products: Accounts
    cohort_rates: Floats
    unit_flows: UnitFlows | None
    switching: Switching
    state: State
    ladders: Ladders


def project_block(
    fund: Fund, scenarios: Scenarios, cohort_rates: bool = False, uncompiled: bool = False
) -> Projection:
    """Run the rules. If the scenarios lack credit or inflation, the fund's forwards stand in.

    `uncompiled` runs the user's own rules as plain Python.
    """
    reuse_freed_memory()
    scenarios = fund.forwards.completed(scenarios)
    count, dates, cohorts = scenarios.count, fund.horizon + 1, fund.liabilities.cohorts
    accounts = _accounts_with_market(fund, scenarios)
    unit_flows, switching = enter_other_business(fund, scenarios, accounts)
    products = blank_records(PRODUCT_FIELDS, count, dates, len(cohorts.is_annuity))
    kept = 2 + fund.rules.has_switches
    rates = np.zeros((count if cohort_rates else 0, dates, kept, len(cohorts.reserve)))
    state = blank_state(len(cohorts.reserve), fund.holdings.lines.starts)
    pools, kinds = len(fund.holdings.bond_flows), fund.bond_kinds
    ladders = blank_ladders(pools, kinds, dates + fund.longest_tenor, *fund.purchases)
    market = bond_market(scenarios, kinds, fund.holdings.lines.bond_funds)
    if len(market.transitions[0, 0]) != pools - 1:  # the engine checks no bounds
        raise ValueError("the fund's bonds were not sorted by the ratings of these scenarios")
    link = None
    if book := fund.rulebook:
        terms = (cohorts, fund.rules.products, fund.liabilities.seniority)
        arrays = readable_arrays(book, accounts, scenarios.zero_coupon, *terms)
        link = Connection(book, state, arrays, uncompiled)
        state = link.state
    inputs = (cohorts, fund.holdings, fund.opening, fund.rules)
    project_scenarios(*inputs, state, ladders, market, switching, accounts, products, rates)
    if link and (failure := link.failure()):
        raise _explained(fund, scenarios, *failure)
    return Projection(
        fund, scenarios, accounts, products, rates, unit_flows, switching, state, ladders
    )


def only_row(scenarios: Scenarios, row: int) -> Scenarios:
    return scenarios.map_arrays(itemgetter(slice(row, row + 1)))


def _explained(fund: Fund, scenarios: Scenarios, row: int, year: int) -> RuleError:
    """A compiled rule says only that it failed. Run as plain Python, it says where and why."""
    place = {"row": row, "scenario": row + 1 if scenarios.count > 1 else 0}
    try:
        project_block(fund, only_row(scenarios, row), uncompiled=True)
    except RuleError as error:
        return error.with_figures(**place)
    return RuleError("management.rules", "rules.not_repeated", {"year": year, **place})


def slices(fund: Fund, scenarios: Scenarios) -> Iterator[Scenarios]:
    """The block whole, or in parts if its records by product would take too much memory."""
    a_scenario = (fund.horizon + 1) * len(fund.liabilities.cohorts.is_annuity)
    step = max(MOST_PRODUCT_RECORDS // max(a_scenario, 1), 1)
    for start in range(0, scenarios.count, step):
        yield scenarios.map_arrays(itemgetter(slice(start, start + step)))


def project_slices(
    fund: Fund, scenarios: Scenarios, uncompiled: bool = False
) -> Iterator[Projection]:
    done = 0
    for part in slices(fund, scenarios):
        try:
            yield project_block(fund, part, uncompiled=uncompiled)
        except RuleError as error:
            raise error.with_figures(row=done + error.row) from None
        done += part.count


def project_totals(fund: Fund, scenarios: Scenarios, uncompiled: bool = False) -> Projection:
    """`project_block` for those who read no product apart: `products` may then hold only sums."""
    parts = []
    for projection in project_slices(fund, scenarios, uncompiled):
        if projection.scenarios.count == scenarios.count:
            return projection
        total = blank_records(PRODUCT_FIELDS, *projection.accounts.shape, 1)
        as_numbers(projection.products).sum(axis=2, keepdims=True, out=as_numbers(total))
        parts.append((projection.accounts, total, projection.unit_flows))
    accounts, products, in_units = zip(*parts, strict=True)
    return replace(
        projection,
        scenarios=fund.forwards.completed(scenarios),
        accounts=np.concatenate(accounts),
        products=np.concatenate(products),
        unit_flows=in_units[0] and UnitFlows(*np.concatenate(in_units, axis=1)),
    )


def project_members(
    fund: AnyFund, scenarios: Scenarios, uncompiled: bool = False
) -> list[Projection]:
    """Each segregated fund, or the only one, on the same scenarios."""
    return for_each_fund(fund, partial(project_totals, scenarios=scenarios, uncompiled=uncompiled))


def for_each_fund(fund: AnyFund, work: Callable[[Fund], Summary]) -> list[Summary]:
    """If a user's rule fails, its error names the segregated fund."""
    results = []
    for name, member in fund.members.items():
        try:
            results.append(work(member))
        except RuleError as error:
            raise error.with_figures(fund=name) from None
    return results


def project(
    fund: AnyFund,
    source: ScenarioSource,
    summarise: Callable[[list[Projection]], Summary],
    execution: Execution,
    first_block: int = 0,
) -> Iterator[Summary]:
    """Yield what `summarise` keeps of the members' projections on each block, in order."""
    work = partial(_run_block, fund, source, summarise)
    return execution.map(work, block_count(source.count), first_block)


def _run_block(
    fund: AnyFund,
    source: ScenarioSource,
    summarise: Callable[[list[Projection]], Summary],
    number: int,
) -> Summary:
    return summarise(project_members(fund, source.block(number, fund.horizon, fund.longest_tenor)))


def _accounts_with_market(fund: Fund, scenarios: Scenarios) -> Accounts:
    market: dict[str, Floats] = {"cash_rate": 1 / scenarios.zero_coupon[:, :-1, 1] - 1}
    for name in INDICES:
        index = scenarios.indices[name]
        market[f"{name}_return"] = index[:, 1:] / index[:, :-1] - 1
    if fund.uses_expected_rate:
        rates = expected_and_target_rates(fund.settings, scenarios)
        market["expected_rate"], market["target_rate"] = rates
    elapsed, growth = fund.settings.elapsed, 1 + fund.settings.expenses.inflation
    market["expense_index"] = elapsed.expense_index * growth ** np.arange(fund.horizon)
    if inflation := scenarios.inflation:
        market["expense_index"] = market["expense_index"] * inflation.index[:, :-1]
    accounts = new_accounts(scenarios.count, fund.horizon + 1, market)
    if inflation:
        accounts["price_index"] = elapsed.price_index * inflation.index
    return accounts
