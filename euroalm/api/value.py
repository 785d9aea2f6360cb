"""The best estimate."""

from __future__ import annotations

from collections.abc import Callable

from alm.execution import Execution
from alm.results import Valuation
from alm.valuation import value_fund
from esg.scenarios import Measure
from euroalm.study import Study, as_study


def value(
    study: Study | str = "demo",
    measure: Measure | None = None,
    *,
    threads: int | None = None,
    progress: Callable[[int, int], None] | None = None,
) -> Valuation:
    """Value the study's fund. `progress` is called with the blocks done and their number."""
    study = as_study(study).under(measure)
    return value_fund(study.fund, study.source, Execution(threads, progress), study.warnings)
