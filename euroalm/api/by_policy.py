"""The best estimate of each row."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from typing import TYPE_CHECKING

from alm.projection.execution import Execution
from alm.valuation.policies.by_policy import Policies, value_policies
from alm.valuation.results import Valuation
from alm.valuation.value import value_fund
from esg.generator.simulation import Simulation
from esg.scenarios.paths import Measure
from euroalm.study.study import Study, as_study

if TYPE_CHECKING:
    import pandas as pd


def by_policy(
    study: Study | str = "demo",
    measure: Measure | None = None,
    *,
    threads: int | None = None,
    progress: Callable[[int, int], None] | None = None,
) -> pd.DataFrame:
    """A row for each row of the study's liabilities. They add up to the result of `value`."""
    study = as_study(study).under(measure)
    execution = Execution(threads, progress)
    return share_out(study, value_fund(study.fund, study.source, execution), execution).frame()


def share_out(study: Study, result: Valuation, execution: Execution) -> Policies:
    """The share of `result` that falls to each row. It may have run more scenarios than asked."""
    source = study.source
    if isinstance(source, Simulation):
        source = replace(source, count=result.scenarios)
    return value_policies(study.fund, study.portfolio, source, result, execution)
