"""The tests of a study's scenarios."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

from alm.projection.execution import Execution
from esg.files.opening import FAILED_TESTS
from esg.files.stored import StoredScenarios
from esg.generator.market_settings import market_quotes
from esg.generator.provenance import Provenance, describe
from esg.generator.simulation import Simulation
from esg.scenarios.paths import Measure
from esg.validation.suite import LEVEL, Validation, longest_tenor_tested, validate_scenarios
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
    claims, tenor = claims_and_tenor(study)
    spread = Execution(threads, progress).map
    found = validate_scenarios(study.source, claims, study.settings.horizon, tenor, level, spread)
    earlier = [warning for warning in study.warnings if not warning.startswith(FAILED_TESTS)]
    return replace(found, warnings=[*earlier, *found.warnings])


def claims_and_tenor(study: Study) -> tuple[Provenance, int]:
    """What the scenarios say of themselves, and the longest bond that a file has or tests need."""
    source, settings = study.source, study.settings
    if isinstance(source, StoredScenarios):
        return source.provenance, source.longest_tenor
    assert isinstance(source, Simulation)
    quotes = market_quotes(settings, study.curve)
    claims = describe(source, settings.horizon, quotes, settings.valuation_date)
    return claims, longest_tenor_tested(claims)
