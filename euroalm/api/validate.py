"""The tests of a study's scenarios."""

from __future__ import annotations

from collections.abc import Callable

from alm.projection.execution import Execution
from esg.files.claims import claims_and_tenor
from esg.scenarios.paths import Measure
from esg.validation.suite import (
    LEVEL,
    Validation,
    validate_scenarios,
    with_study_warnings,
)
from euroalm.study.study import Study, as_study


def validate(
    study: Study | str = "demo",
    measure: Measure | None = None,
    *,
    level: float = LEVEL,
    threads: int | None = None,
    progress: Callable[[int, int], None] | None = None,
) -> Validation:
    """Test the scenarios that `value` would use: martingales, option prices and drivers.

    Args:
        study: A `Study`, a folder, a `study.toml` or the name of a bundled example.
        measure: "Q" or "P"; by default, the study's own.
        level: The chance that correct scenarios fail any of the tests, from 0.001 to 0.5.
        threads: How many to use; by default, one for each core. The result does not depend on it.
        progress: Called with the blocks of scenarios done so far, and their total.

    Returns:
        A `Validation`, whose `passed` is the verdict. A failed test raises no error.

    Example:
        >>> import euroalm
        >>> study = euroalm.load("demo", {"run.scenarios": 256, "horizon": 5})
        >>> result = euroalm.validate(study)
        >>> result.passed, result.verdicts["deflator"]
        (True, True)
    """
    study = as_study(study).under(measure)
    horizon, spread = study.settings.horizon, Execution(threads, progress).map
    claims, tenor = claims_and_tenor(study.source, study.settings, study.curve, horizon)
    found = validate_scenarios(study.source, claims, horizon, tenor, level, spread)
    return with_study_warnings(found, study.warnings)
