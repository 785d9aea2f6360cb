"""What the scenarios' gaps from martingales are worth to a fund, by class of assets.

The fund runs on the scenarios as they are, then with rates, equity and property made martingales
in turn. Each step's change in the plain best estimate is what that class's gap had added to it.
"""

from __future__ import annotations

import math
from collections.abc import Iterable
from functools import partial

import numpy as np

from alm.fund.fund import Fund
from alm.projection.engine import Projection, project_totals
from alm.projection.execution import Execution
from alm.valuation.flows import deflators, flows_by_kind
from alm.valuation.gains import deflated_gains
from assumptions.support.arrays import Floats
from assumptions.support.notices import Notice
from esg.adjustment.factors import Factors, find_factors
from esg.sampling.estimator import Estimator
from esg.scenarios.names import series_name
from esg.scenarios.paths import INDICES, ScenarioSource, block_count
from esg.validation.suite import Leak

_CLASSES = (Notice("validation.name.bonds_and_cash"), *map(series_name, INDICES))


def leaks_by_class(
    funds: Iterable[Fund], source: ScenarioSource, execution: Execution
) -> list[Leak]:
    """Added over the funds. The last row is the total."""
    gains, changes = np.zeros((source.count, len(_CLASSES) + 1)), np.zeros(len(_CLASSES))
    for fund in funds:
        factors = find_factors(source, fund.horizon, fund.longest_tenor)
        work = partial(_run_block, fund, source, factors)
        blocks = list(execution.map(work, block_count(source.count)))
        gains += np.concatenate([block[0] for block in blocks])
        changes -= np.diff(np.concatenate([block[1] for block in blocks]).mean(axis=0))
    estimate = Estimator(source.count, source.group_size).estimate
    rows = [
        Leak(name, *estimate(gains[:, column]), float(changes[column]))
        for column, name in enumerate(_CLASSES)
    ]
    if gains[:, -1].any():  # units follow the classes above, whose rows hold their effect
        rows.append(Leak(Notice("validation.name.units"), *estimate(gains[:, -1]), math.nan))
    total = estimate(gains.sum(axis=1))
    return [*rows, Leak(Notice("validation.name.total"), *total, float(changes.sum()))]


def _run_block(
    fund: Fund, source: ScenarioSource, factors: Factors, number: int
) -> tuple[Floats, Floats]:
    """By scenario: the gains by class, then on units; and the best estimate at each step."""
    paths = source.block(number, fund.horizon, fund.longest_tenor)
    projection = project_totals(fund, paths)
    bonds, equity, property_, cash, *units = deflated_gains(projection).sum(axis=1).T
    values = [_best_estimate(projection)]
    for done in range(len(INDICES) + 1):
        values.append(_best_estimate(project_totals(fund, factors.applied(paths, INDICES[done:]))))
    gains = [bonds + cash, equity, property_, sum(units, np.zeros(paths.count))]
    return np.column_stack(gains), np.column_stack(values)


def _best_estimate(projection: Projection) -> Floats:
    return flows_by_kind(projection)["total"].weighted(deflators(projection))
