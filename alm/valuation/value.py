"""Valuing a fund on a source of scenarios."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace
from functools import partial

import numpy as np

from alm.fund.fund import Fund
from alm.fund.segregated import AnyFund, SegregatedFunds
from alm.fund.sense_checks import result_warnings
from alm.projection.engine import for_each_fund, project_block
from alm.projection.execution import Execution
from alm.projection.footprint import kept_by_valuation, require_room
from alm.projection.totals import total_accounts
from alm.rules.accounts import FIELDS, as_numbers
from alm.valuation.controls import without_rounding_noise
from alm.valuation.measurement import Measured, measure, measure_block
from alm.valuation.overdrafts import overdraft_warnings
from alm.valuation.overshoot import overshoot_warnings
from alm.valuation.results import Valuation
from alm.valuation.totals import total_valuation
from assumptions.support.arrays import Floats
from assumptions.support.errors import InputError
from assumptions.support.notices import Notice
from esg.real_world.health import deflator_warnings
from esg.sampling.found_groups import estimator_for
from esg.sampling.running_mean import GroupSums, RunningMean
from esg.scenarios.paths import ScenarioSource, block_count, forward_path

MATERIAL_AT_HORIZON = 0.05
ABSURD_CREDITED_RATE = 0.25


def value_fund(
    fund: AnyFund, source: ScenarioSource, execution: Execution, warnings: Iterable[Notice] = ()
) -> Valuation:
    """Value the fund on all the source's scenarios. The run adds its `warnings` to those given."""
    return ValuationTally(fund, source.group_size, list(warnings)).extend(source, execution)


class ValuationTally:
    """The blocks valued so far, so that a longer run of the same source can go on from them."""

    def __init__(self, fund: AnyFund, group_size: int, warnings: list[Notice]) -> None:
        self._fund, self._warnings, self._blocks = fund, warnings, 0
        self._members = {name: _FundTally(each, group_size) for name, each in fund.members.items()}
        self._total_flows, self._total_accounts = RunningMean(group_size), RunningMean(group_size)

    def extend(self, source: ScenarioSource, execution: Execution) -> Valuation:
        """Run the blocks of `source` that are not yet in, and give the valuation on them all."""
        fund = self._fund
        require_room(fund, source.count, execution, kept_by_valuation(fund))
        work = partial(_summed, fund, source, _discounts(fund, source))
        for blocks, total in execution.map(work, block_count(source.count), self._blocks):
            self._blocks += 1
            for tally, block in zip(self._members.values(), blocks, strict=True):
                tally.add(*block)
            if isinstance(fund, SegregatedFunds):
                self._total_flows.add_sums(total[0])
                self._total_accounts.add_sums(total[1])

        funds = {name: tally.result(source) for name, tally in self._members.items()}
        if isinstance(fund, Fund):
            result = funds[""]
        else:
            result = total_valuation(funds, self._total_flows, self._total_accounts)
        uneven = deflator_warnings(source, fund.horizon, result.values["best_estimate"])
        result.warnings[:] = dict.fromkeys([*self._warnings, *result.warnings, *uneven])
        return result


class _FundTally:
    """The same for one fund."""

    def __init__(self, fund: Fund, group_size: int) -> None:
        self._fund = fund
        self._flows, self._accounts = RunningMean(group_size), RunningMean(group_size)
        self._values: list[dict[str, Floats]] = []
        self._by_product: list[Floats] = []
        self._controls: list[Floats] = []
        self._overdrafts: list[Floats] = []

    def add(self, block: Measured, flows: GroupSums, accounts: GroupSums) -> None:
        _refuse_overflow(block)
        self._flows.add_sums(flows)
        self._accounts.add_sums(accounts)
        self._values.append(block.values)
        self._by_product.append(block.by_product)
        self._controls.append(block.controls)
        self._overdrafts.append(block.overdrafts)

    def result(self, source: ScenarioSource) -> Valuation:
        fund, summarise = self._fund, partial(measure, _discounts(self._fund, source), source.count)
        values = {name: np.concatenate([v[name] for v in self._values]) for name in self._values[0]}
        controls = without_rounding_noise(np.concatenate(self._controls), values["assets"][0])
        path = forward_path(source.curve, fund.horizon, fund.longest_tenor)
        forward = summarise(project_block(fund, path))
        plain = partial(estimator_for, source)
        by_product = np.concatenate(self._by_product)
        result = Valuation(
            measure=source.measure,
            contracts=fund.liabilities.rows,
            cohorts=len(fund.liabilities.cohorts.reserve),
            certainty_equivalent=float(forward.values["best_estimate"][0]),
            warnings=list(dict.fromkeys(fund.warnings)),
            estimator=plain(controls) if source.is_martingale else plain(),
            plain_estimator=plain(),
            values=values,
            product_values=by_product[..., :2],
            product_commissions=by_product[..., 2],
            products=forward.products,
            flow_means=self._flows,
            kinds=forward.kinds,
            account_means=self._accounts,
        )
        result.warnings.extend(_run_warnings(result, fund.horizon))
        overdrafts = np.concatenate(self._overdrafts)
        result.warnings.extend(overdraft_warnings(overdrafts, fund.settings.investment))
        return result


def _discounts(fund: AnyFund, source: ScenarioSource) -> Floats:
    return source.curve.discount(np.arange(fund.horizon + 1.0))


def _summed(
    fund: AnyFund, source: ScenarioSource, discounts: Floats, number: int
) -> tuple[list[tuple[Measured, GroupSums, GroupSums]], tuple[GroupSums, GroupSums]]:
    """Sum the large yearly arrays on the worker, so that only their sums are sent back.

    It gives each fund's block with the sums of its flows and accounts, then the total's sums.
    """
    scenarios = source.block(number, fund.horizon, fund.longest_tenor)
    work = partial(measure_block, discounts, source.count, scenarios=scenarios)
    blocks = for_each_fund(fund, work)
    sums = partial(GroupSums.of, group_size=source.group_size)
    light = partial(replace, flows=np.zeros(0), accounts=np.zeros(0))
    funds = [(light(b), sums(b.flows), sums(as_numbers(b.accounts))) for b in blocks]
    if len(funds) == 1:
        return funds, funds[0][1:]
    flows = np.sum([block.flows for block in blocks], axis=0)
    accounts = as_numbers(total_accounts([block.accounts for block in blocks]))
    return funds, (sums(flows), sums(accounts))


def _refuse_overflow(block: Measured) -> None:
    if not np.isfinite(block.values["accounting_leak"]).all():
        raise InputError.of("rates", "liabilities.overflow")


def _run_warnings(result: Valuation, horizon: int) -> list[Notice]:
    found = []
    left, whole = result.estimate("horizon_payout").value, abs(result.best_estimate)
    if left > MATERIAL_AT_HORIZON * whole > 0:
        found.append(Notice("valuation.material_at_horizon", year=horizon, share=left / whole))
    credited = result.account_means.mean[:, FIELDS.index("credited_rate")]
    if overshooting := overshoot_warnings(result.values["overshoots"]):
        found += overshooting
    elif (rate := float(credited.max())) > ABSURD_CREDITED_RATE:
        found.append(Notice("valuation.high_credited_rate", rate=rate, year=int(credited.argmax())))
    found += result_warnings(result.best_estimate, result.assets)
    if not result.books_balance:
        found.append(Notice("valuation.accounting_leak", leak=result.leakage.accounting))
    if not result.sampling_leak_within_error:
        found.append(Notice("valuation.sampling_leak", leak=result.leakage.sampling))
    return found
