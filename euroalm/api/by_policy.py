"""The best estimate of each row."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING

from alm.by_policy import value_policies
from alm.execution import Execution
from alm.valuation import value_fund
from esg.scenarios import Measure
from euroalm.study import Study, as_study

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
    valuation = value_fund(study.fund, study.source, execution)
    parts = (study.fund, study.portfolio, study.source, valuation)
    return value_policies(*parts, execution).frame()
