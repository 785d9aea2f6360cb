"""The best estimate."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

from alm.projection.execution import Execution
from alm.valuation.precision import value_to_error
from alm.valuation.results import Valuation
from alm.valuation.value import value_fund
from assumptions.support.errors import InputError
from esg.generator.simulation import Simulation
from esg.scenarios.paths import Measure
from euroalm.study.study import Study, as_study


def value(
    study: Study | str = "demo",
    measure: Measure | None = None,
    *,
    target_error: float | None = None,
    threads: int | None = None,
    progress: Callable[[int, int], None] | None = None,
) -> Valuation:
    """Value the study's fund. `progress` is called with the blocks done and their number.

    `target_error` adds scenarios until the standard error is that many euros or, if it is under 1,
    that share of the best estimate.
    """
    study = as_study(study).under(measure)
    fund, source, execution = study.fund, study.source, Execution(threads, progress)
    if target_error is None:
        return value_fund(fund, source, execution, study.warnings)
    if not isinstance(source, Simulation):
        mend = "Remove it, or remove [scenarios] to generate them."
        raise InputError("target_error", "no scenarios can be added to a file", mend)
    return value_to_error(
        fund,
        lambda n: replace(source, count=n),
        source.count,
        target_error,
        execution,
        study.warnings,
    )
