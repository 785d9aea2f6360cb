"""Sensitivities of the best estimate, on common random numbers."""

from __future__ import annotations

from collections.abc import Callable, Iterable

from alm.analysis.sensitivities import Sensitivities
from euroalm.study.study import Study, as_study
from euroalm.variations.sensitivities.runner import run_sensitivities


def sensitivities(
    study: Study | str = "demo",
    only: str | Iterable[str] | None = None,
    *,
    threads: int | None = None,
    progress: Callable[[int, int], None] | None = None,
) -> Sensitivities:
    """Value the default sensitivities, and the cases and grids of `[sensitivities]`.

    Every run uses the base's random numbers, so a change has far less error than a value.

    Args:
        study: A `Study`, a folder, a `study.toml` or the name of a bundled example.
        only: The name, or names, of what to run: groups of the default set, such as "rates" or
            "lapses", and the study's own cases and grids. By default, everything.
        threads: How many threads to use; all cores by default. It changes no figure.
        progress: Called as the work advances, with the amount done and the total.

    Returns:
        A `Sensitivities`: a row for each case, the defaults that do not apply and why, effective
        durations, and the grids.

    Example:
        >>> import euroalm
        >>> study = euroalm.load("paper-2017", {"run.scenarios": 128, "horizon": 10})
        >>> result = euroalm.sensitivities(study, only="equity")
        >>> [(row.name, row.change > 0) for row in result.rows]
        [('Equity values +25%', True), ('Equity values -25%', False)]
    """
    return run_sensitivities(as_study(study), only, threads, progress)
