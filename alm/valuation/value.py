"""Valuing a fund on a source of scenarios."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import partial

import numpy as np

from alm.fund.fund import Fund
from alm.projection.engine import Projection, project, project_block
from alm.projection.execution import Execution
from alm.rules.accounts import FIELDS
from alm.valuation.controls import without_rounding_noise
from alm.valuation.measurement import Measured, measure
from alm.valuation.results import Valuation
from assumptions.support.arrays import Floats
from assumptions.support.errors import InputError
from esg.real_world.health import deflator_warnings
from esg.sampling.estimator import Estimator
from esg.sampling.running_mean import GroupSums, RunningMean
from esg.scenarios.paths import ScenarioSource, forward_path

MATERIAL_AT_HORIZON = 0.05
ABSURD_CREDITED_RATE = 0.25
ACCOUNTING_TOLERANCE = 1e-10
SAMPLING_TOLERANCE = 4.0  # standard errors


def value_fund(
    fund: Fund, source: ScenarioSource, execution: Execution, warnings: Iterable[str] = ()
) -> Valuation:
    """`warnings` are those of the inputs; the run adds its own."""
    return ValuationTally(fund, source.group_size, list(warnings)).extend(source, execution)


class ValuationTally:
    """The blocks valued so far, so that a longer run of the same source can go on from them."""

    def __init__(self, fund: Fund, group_size: int, warnings: list[str]) -> None:
        self._fund, self._warnings = fund, warnings
        self._flows, self._accounts = RunningMean(group_size), RunningMean(group_size)
        self._values: list[dict[str, Floats]] = []
        self._by_product: list[Floats] = []
        self._controls: list[Floats] = []

    def extend(self, source: ScenarioSource, execution: Execution) -> Valuation:
        fund, summarise = self._fund, partial(measure, source.curve, source.count)
        in_worker = partial(_with_sums, summarise, source.group_size)
        done = len(self._values)
        for block, flows, accounts in project(fund, source, in_worker, execution, done):
            _refuse_overflow(block)
            self._flows.add_sums(flows)
            self._accounts.add_sums(accounts)
            self._values.append(block.values)
            self._by_product.append(block.by_product)
            self._controls.append(block.controls)

        values = {name: np.concatenate([v[name] for v in self._values]) for name in self._values[0]}
        controls = without_rounding_noise(np.concatenate(self._controls), values["assets"][0])
        path = forward_path(source.curve, fund.horizon, fund.longest_tenor)
        forward = summarise(project_block(fund, path))
        plain = partial(Estimator, source.count, source.group_size)
        result = Valuation(
            measure=source.measure,
            contracts=fund.liabilities.rows,
            cohorts=len(fund.liabilities.cohorts.reserve),
            certainty_equivalent=float(forward.values["best_estimate"][0]),
            warnings=list(dict.fromkeys([*self._warnings, *fund.warnings])),
            estimator=plain(controls) if source.is_martingale else plain(),
            plain_estimator=plain(),
            values=values,
            product_values=np.concatenate(self._by_product),
            products=forward.products,
            flow_means=self._flows,
            kinds=forward.kinds,
            account_means=self._accounts,
        )
        result.warnings.extend(_run_warnings(result, fund.horizon))
        result.warnings.extend(deflator_warnings(source, fund.horizon, values["best_estimate"]))
        return result


def _with_sums(
    summarise: Callable[[Projection], Measured], group_size: int, projection: Projection
) -> tuple[Measured, GroupSums, GroupSums]:
    """The yearly arrays are summed where they were made, and are not sent back."""
    block = summarise(projection)
    flows, accounts = (GroupSums.of(each, group_size) for each in (block.flows, block.accounts))
    return replace(block, flows=np.zeros(0), accounts=np.zeros(0)), flows, accounts


def _refuse_overflow(block: Measured) -> None:
    if not np.isfinite(block.values["accounting_leak"]).all():
        fault = "a scenario's prices are too large or too small to compute with"
        raise InputError("rates", fault, "Lower the volatilities or shorten the horizon.")


def _run_warnings(result: Valuation, horizon: int) -> list[str]:
    found = []
    left = result.estimate("horizon_payout").value
    if left > MATERIAL_AT_HORIZON * abs(result.best_estimate) > 0:
        found.append(
            f"What is still in force in year {horizon} is {left / abs(result.best_estimate):.0%} "
            "of the best estimate. A longer horizon would value its guarantees and fees."
        )
    credited = result.account_means.mean[:, FIELDS.index("credited_rate")]
    if credited.max() > ABSURD_CREDITED_RATE:
        found.append(
            f"The mean credited rate reaches {credited.max():.0%} in year {credited.argmax()}. "
            "This happens when few reserves are left to take the PPB and the realised gains."
        )
    if result.leakage.accounting > ACCOUNTING_TOLERANCE:
        found.append(
            f"The books miss by {result.leakage.accounting:.1e} of assets on the worst path."
        )
    gains = result.plain_estimator.estimate(result.values["gains"])
    if abs(gains.value) > SAMPLING_TOLERANCE * gains.standard_error + 1e-9 * abs(result.assets):
        found.append(
            f"The sampling leak, {result.leakage.sampling:.2%} of assets, is beyond its error: "
            "there are too few scenarios, or they are not martingales."
        )
    return found
