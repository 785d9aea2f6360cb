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
    """Test the scenarios that `value` would use. Correct ones fail with a chance of `level`."""
    study = as_study(study).under(measure)
    horizon, spread = study.settings.horizon, Execution(threads, progress).map
    claims, tenor = claims_and_tenor(study.source, study.settings, study.curve, horizon)
    found = validate_scenarios(study.source, claims, horizon, tenor, level, spread)
    return with_study_warnings(found, study.warnings)
