"""The tests of a study's scenarios."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace

from alm.projection.execution import Execution
from assumptions.support.errors import InputError
from assumptions.support.notices import Notice
from esg.adjustment.sources import adjustment_sizes, unadjusted
from esg.files.claims import as_sampled, claims_and_tenor
from esg.scenarios.paths import Measure, ScenarioSource
from esg.validation.market.quotes import read_market
from esg.validation.suite import (
    LEVEL,
    Validation,
    validate_scenarios,
    with_study_warnings,
)
from euroalm.study.study import Study, as_study
from euroalm.variations.leaks import leaks_by_class


def validate(
    study: Study | str = "demo",
    measure: Measure | None = None,
    *,
    level: float = LEVEL,
    leaks: bool = True,
    threads: int | None = None,
    progress: Callable[[int, int], None] | None = None,
) -> Validation:
    """Test the scenarios that `value` would use: martingales, the market's options, and drivers.

    If the study asks for the martingale adjustment, they are tested as they were before it.

    Args:
        study: A `Study`, a folder, a `study.toml` or the name of a bundled example.
        measure: "Q" or "P"; by default, the study's own.
        level: The chance that correct scenarios fail any of the tests, from 0.001 to 0.5.
        leaks: Whether to say what the gaps are worth to the fund, which takes four valuations.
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
    settings, source = study.settings, as_sampled(unadjusted(study.source))
    claims, tenor = claims_and_tenor(source, settings, study.curve, settings.horizon)
    if not settings.scenarios.is_given():  # a file is tested on all the bonds that it has
        with suppress(InputError):  # scenarios can be tested with no fund
            tenor = max(tenor, study.fund.longest_tenor)
    found = validate_scenarios(
        source,
        claims,
        settings.horizon,
        tenor,
        level,
        Execution(threads, progress).map,
        read_market(settings, study.curve),
        settings.validation,
        from_file=settings.scenarios.is_given(),
    )
    found = replace(found, adjustments=adjustment_sizes(study.source, settings.horizon))
    found = with_study_warnings(found, study.warnings)
    return _with_leaks(found, study, source, Execution(threads)) if leaks else found


def _with_leaks(
    found: Validation, study: Study, source: ScenarioSource, execution: Execution
) -> Validation:
    """Scenarios can be tested with no fund, so one that cannot be valued only warns."""
    try:
        funds = study.fund.members.values()
        return replace(found, leaks=leaks_by_class(funds, source, execution))
    except InputError as error:
        place, fault, _ = error.problems[0]
        warning = Notice("validation.no_leaks", place=place, fault=fault)
        return replace(found, warnings=[*found.warnings, warning])
