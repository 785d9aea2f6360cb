"""The best estimate of each row."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING

from alm.projection.execution import Execution
from alm.valuation.value import value_fund
from esg.scenarios.paths import Measure
from euroalm.study.longer_runs import share_out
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
    """Compute the best estimate of each row of the study's liabilities.

    Expenses on assets, the PPB paid out and the final gains are shared pro rata to reserves.

    Args:
        study: A study from `euroalm.load`, the path of one, or the name of an example.
        measure: "Q" (risk-neutral) or "P" (real-world, with a deflator). By default, the study's.
        threads: How many threads to use. By default, one for each core. It changes no result.
        progress: Called after each block of scenarios, with the blocks done and their total.

    Returns:
        A pandas table whose amounts add up to those of `value`. `table` and `row` say where the row
        is in the inputs, counting as a spreadsheet does, and `id` and `product` are its own. Then
        come its `reserve`, its `best_estimate`, and the `guaranteed` and `discretionary` parts.

    Example:
        >>> import euroalm
        >>> study = euroalm.load("demo", {"run.scenarios": 128, "horizon": 10})
        >>> rows = euroalm.by_policy(study)
        >>> bool(abs(rows.best_estimate.sum() - euroalm.value(study).best_estimate) < 0.01)
        True
    """
    import pandas as pd

    study = as_study(study).under(measure)
    execution = Execution(threads, progress)
    rows = share_out(study, value_fund(study.fund, study.source, execution), execution)
    return pd.DataFrame({name: rows[name].to_numpy() for name in rows.columns})
