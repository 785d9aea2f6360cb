"""Valuing several funds on the same scenarios, which are generated once."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from alm.fund.fund import Fund
from alm.projection.engine import project_totals
from alm.projection.execution import Execution
from alm.projection.footprint import OF_A_SHOCKED_RUN, require_room
from alm.user_rules.faults import RuleError
from alm.valuation.controls import without_rounding_noise
from alm.valuation.measurement import balance_sheet
from assumptions.support.arrays import Floats
from assumptions.support.errors import InputError
from esg.sampling.estimator import Estimator
from esg.sampling.found_groups import estimator_for
from esg.scenarios.paths import Scenarios, ScenarioSource, block_count

KEPT = (
    *("assets", "best_estimate", "guaranteed", "accounting_leak"),
    *("expenses", "guaranteed_expenses"),
)


class ShockedFund(NamedTuple):
    """A fund to run. A failing rule's error cites its `shock`, and its `name` if it has one."""

    fund: Fund
    shock: str
    name: str


class RunOutcome(NamedTuple):
    """The balance sheet that one run gives.

    `bonuses` are the future discretionary benefits: the best estimate less its guaranteed part,
    without the expenses that bonuses bring. The scores are what each group of scenarios adds to
    a figure's error (see `Estimator.scores`): subtract two runs' to get those of their difference.
    """

    assets: float
    best_estimate: float
    guaranteed: float
    accounting_leak: float
    bonuses: float
    best_estimate_scores: Floats
    bonus_scores: Floats


def outcome_of(estimator: Estimator, values: Mapping[str, Floats]) -> RunOutcome:
    assets, total, guaranteed = (estimator.mean(values[name]) for name in KEPT[:3])
    spared = values["expenses"] - values["guaranteed_expenses"]
    bonuses = values["best_estimate"] - values["guaranteed"] - spared
    scores = map(estimator.scores, (values["best_estimate"], bonuses))
    leak = np.abs(values["accounting_leak"]).max() / (abs(assets) or abs(total) or 1.0)
    worth = estimator.mean(bonuses)
    return RunOutcome(assets, total, guaranteed, float(leak), worth, *scores)


def added(funds: Sequence[RunOutcome]) -> RunOutcome:
    """The outcome of segregated funds together. The leak is that of the worst one."""
    total = RunOutcome._make(sum(parts[1:], parts[0]) for parts in zip(*funds, strict=True))
    return total._replace(accounting_leak=max(fund.accounting_leak for fund in funds))


def run_together(
    runs: Sequence[ShockedFund], source: ScenarioSource, execution: Execution
) -> list[RunOutcome]:
    """Value funds that have the same horizon, on one block of scenarios at a time."""
    if not runs:
        return []
    require_room(runs[0].fund, source.count, execution, OF_A_SHOCKED_RUN * len(runs))
    if tell := execution.progress:  # each block counts once for each fund
        execution = replace(execution, progress=partial(_repeat, tell, len(runs)))
    blocks = list(execution.map(partial(_run_block, runs, source), block_count(source.count)))
    outcomes = []
    for parts in zip(*blocks, strict=True):
        rows = np.vstack(parts)
        if not np.isfinite(rows).all():
            raise InputError.of("rates", "solvency.overflow")
        values = dict(zip(KEPT, np.ascontiguousarray(rows.T), strict=False))
        controls = without_rounding_noise(rows[:, len(KEPT) :], values["assets"][0])
        usable = controls if source.is_martingale else None
        outcomes.append(outcome_of(estimator_for(source, usable), values))
    return outcomes


def _repeat(tell: Callable[[int, int], None], times: int, done: int, blocks: int) -> None:
    for _ in range(times):
        tell(done, blocks)


def _run_block(runs: Sequence[ShockedFund], source: ScenarioSource, number: int) -> list[Floats]:
    longest_tenor = max(run.fund.longest_tenor for run in runs)
    scenarios = source.block(number, runs[0].fund.horizon, longest_tenor)
    return [_kept(run, source, scenarios) for run in runs]


def _kept(run: ShockedFund, source: ScenarioSource, scenarios: Scenarios) -> Floats:
    try:
        projection = project_totals(run.fund, scenarios)
    except RuleError as error:
        raise error.with_figures(shock=run.shock, fund=run.name) from None
    values, controls = balance_sheet(source.count, projection)
    return np.column_stack([*(values[name] for name in KEPT), controls])
