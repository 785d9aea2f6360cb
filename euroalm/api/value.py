"""The best estimate."""

from __future__ import annotations

from collections.abc import Callable

from alm.projection.execution import Execution
from alm.valuation.results import Valuation
from alm.valuation.value import value_fund
from esg.scenarios.paths import Measure
from euroalm.study.longer_runs import value_to_target
from euroalm.study.study import Study, as_study


def value(
    study: Study | str = "demo",
    measure: Measure | None = None,
    *,
    target_error: float | None = None,
    threads: int | None = None,
    progress: Callable[[int, int], None] | None = None,
) -> Valuation:
    """Compute the best estimate of a study's fund, with its parts and their standard errors.

    Args:
        study: A study from `euroalm.load`, the path of one, or the name of an example.
        measure: "Q" (risk-neutral) or "P" (real-world, with a deflator). By default, the study's.
        target_error: Add scenarios until the standard error is that many euros or, if it is under
            1, that share of the best estimate. The study must generate its own scenarios.
        threads: How many threads to use. By default, one for each core. It changes no result.
        progress: Called after each block of scenarios, with the blocks done and their total.

    Returns:
        A `Valuation`. Read its `warnings` before you use its figures.

    Example:
        >>> import euroalm
        >>> study = euroalm.load("demo", {"run.scenarios": 128, "horizon": 10})
        >>> result = euroalm.value(study)
        >>> result
        Valuation(... ± ... under Q)
        >>> result.guaranteed < result.best_estimate < result.assets
        True
    """
    study, execution = as_study(study).under(measure), Execution(threads, progress)
    if target_error is None:
        return value_fund(study.fund, study.source, execution, study.warnings)
    return value_to_target(study, target_error, execution)
