"""Valuing a fund on a source of scenarios."""

from __future__ import annotations

from collections.abc import Iterable
from functools import partial

import numpy as np

from alm.execution import Execution
from alm.fund import Fund
from alm.gains import without_rounding_noise
from alm.measurement import Measured, measure
from alm.projection import project, project_block
from alm.results import Valuation
from assumptions.errors import InputError
from esg.estimator import Estimator, RunningMean
from esg.health import deflator_warnings
from esg.scenarios import ScenarioSource, forward_path

MATERIAL_AT_HORIZON = 0.05
ACCOUNTING_TOLERANCE = 1e-10
SAMPLING_TOLERANCE = 4.0  # standard errors


def value_fund(
    fund: Fund, source: ScenarioSource, execution: Execution, warnings: Iterable[str] = ()
) -> Valuation:
    """`warnings` are those of the inputs; the run adds its own."""
    summarise = partial(measure, source.curve, source.count)
    flows, accounts = RunningMean(source.group_size), RunningMean(source.group_size)
    values, by_product, controls = [], [], []
    for block in project(fund, source, summarise, execution):
        _refuse_overflow(block)
        flows.add(block.flows)
        accounts.add(block.accounts)
        values.append(block.values)
        by_product.append(block.by_product)
        controls.append(block.controls)

    by_scenario = {name: np.concatenate([part[name] for part in values]) for name in values[0]}
    usable = without_rounding_noise(np.concatenate(controls), by_scenario["assets"][0])
    forward = project_block(fund, forward_path(source.curve, fund.horizon, fund.longest_tenor))
    result = Valuation(
        measure=source.measure,
        contracts=fund.liabilities.rows,
        cohorts=len(fund.liabilities.cohorts.reserve),
        certainty_equivalent=float(summarise(forward).values["best_estimate"][0]),
        warnings=list(dict.fromkeys([*warnings, *fund.warnings])),
        estimator=Estimator(
            source.count, source.group_size, usable if source.is_martingale else None
        ),
        plain_estimator=Estimator(source.count, source.group_size),
        values=by_scenario,
        product_values=np.concatenate(by_product),
        products=block.products,
        flow_means=flows,
        kinds=block.kinds,
        account_means=accounts,
    )
    result.warnings.extend(_run_warnings(result, fund.horizon))
    result.warnings.extend(deflator_warnings(source, fund.horizon, by_scenario["best_estimate"]))
    return result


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
