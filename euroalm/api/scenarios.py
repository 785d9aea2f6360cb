"""A study's scenarios, written to a file."""

from __future__ import annotations

import os
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

from alm.projection.execution import Execution
from assumptions.support.files import refuse_inputs
from esg.files import native
from esg.files.claims import claims_and_tenor
from esg.files.export import ScenarioFile, export
from esg.scenarios.paths import Measure
from euroalm.study.study import Study, as_study


def write_scenarios(
    study: Study | str,
    file: str | os.PathLike[str],
    measure: Measure | None = None,
    *,
    tenor: int | None = None,
    threads: int | None = None,
    progress: Callable[[int, int], None] | None = None,
) -> ScenarioFile:
    """Write a study's scenarios to a file, which `scenarios.file` reads back bit for bit.

    Args:
        study: A `Study`, a folder, a `study.toml` or the name of a bundled example.
        file: Its name ends in .parquet or .csv. It may not be one of the study's inputs.
        measure: "Q" or "P"; by default, the study's own.
        tenor: The longest bond of each curve, in years; by default, what the fund and tests need.
        threads: How many to use; by default, one for each core. The result does not depend on it.
        progress: Called with the blocks of scenarios done so far, and their total.

    Returns:
        A `ScenarioFile`, which says what was written.

    Example:
        >>> import euroalm
        >>> study = euroalm.load("demo", {"run.scenarios": 256, "horizon": 5})
        >>> written = euroalm.write_scenarios(study, "paths.parquet", tenor=10)
        >>> written.scenarios, written.horizon, written.longest_tenor
        (256, 5, 10)
    """
    study, path = as_study(study).under(measure), Path(file)
    native.require_known_suffix(path)
    refuse_inputs([path], study.files)
    horizon, spread = study.settings.horizon, Execution(threads, progress).map
    claims, tested = claims_and_tenor(study.source, study.settings, study.curve, horizon)
    if tenor is None:
        tenor = max(tested, study.fund.longest_tenor)
    written = export(path, study.source, claims, horizon, tenor, spread)
    return replace(written, warnings=study.warnings)
