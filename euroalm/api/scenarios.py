"""A study's scenarios, written to a file."""

from __future__ import annotations

import os
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from alm.projection.execution import Execution
from assumptions.support.files import refuse_inputs
from assumptions.support.ranges import WHOLE_TERM
from esg.files import native
from esg.files.stored import gather
from esg.scenarios.paths import Measure
from euroalm.api.validate import claims_and_tenor
from euroalm.study.study import Study, as_study


@dataclass(frozen=True)
class ScenarioFile:
    """What was written."""

    file: Path
    models: list[str]
    measure: Measure
    seed: int | None
    sampling: str
    scenarios: int
    horizon: int
    longest_tenor: int
    warnings: list[str]


def write_scenarios(
    study: Study | str,
    file: str | os.PathLike[str],
    measure: Measure | None = None,
    *,
    tenor: int | None = None,
    threads: int | None = None,
    progress: Callable[[int, int], None] | None = None,
) -> ScenarioFile:
    """Write Parquet or CSV. Curves run to `tenor`: by default, what the fund and the tests need."""
    study, path = as_study(study).under(measure), Path(file)
    native.require_known_suffix(path)
    refuse_inputs([path], study.files)
    claims, tested = claims_and_tenor(study)
    if tenor is None:
        tenor = max(tested, study.fund.longest_tenor)
    tenor, horizon = int(WHOLE_TERM.check(tenor, "tenor")), study.settings.horizon
    paths = gather(study.source, horizon, tenor, Execution(threads, progress).map)
    native.write_scenarios(path, paths, claims)
    drawn = claims.model_names, claims.measure, claims.seed, claims.sampling
    return ScenarioFile(path, *drawn, paths.count, horizon, tenor, study.warnings)
