"""Every scenario of a source, written to one file."""

from __future__ import annotations

from dataclasses import dataclass
from pathlib import Path

from assumptions.support.notices import Notice
from assumptions.support.ranges import WHOLE_TERM
from esg.files.native import write_scenarios
from esg.files.stored import gather
from esg.generator.provenance import Provenance
from esg.scenarios.paths import BlockMap, Measure, ScenarioSource


@dataclass(frozen=True)
class ScenarioFile:
    """What `euroalm.write_scenarios` wrote.

    Attributes:
        file: The file.
        models: The names of the models that made the scenarios.
        measure: "Q" or "P".
        seed: None for scenarios that came from another generator.
        sampling: "plain", "antithetic" or "sobol".
        scenarios: How many there are.
        horizon: The last year end.
        longest_tenor: The longest zero-coupon bond of each curve, in years.
        warnings: About the study and its scenarios.

    Example:
        >>> import euroalm
        >>> study = euroalm.load("demo", {"run.scenarios": 256, "horizon": 5})
        >>> written = euroalm.write_scenarios(study, "paths.csv", tenor=2)
        >>> written.file.name, written.measure, written.scenarios
        ('paths.csv', 'Q', 256)
    """

    file: Path
    models: list[str]
    measure: Measure
    seed: int | None
    sampling: str
    scenarios: int
    horizon: int
    longest_tenor: int
    warnings: list[Notice]


def export(
    path: Path,
    source: ScenarioSource,
    claims: Provenance,
    horizon: int,
    tenor: int,
    spread: BlockMap,
) -> ScenarioFile:
    """Draw the scenarios, with curves up to `tenor` years, and write them under their `claims`."""
    tenor = int(WHOLE_TERM.check(tenor, "tenor"))
    paths = gather(source, horizon, tenor, spread)
    write_scenarios(path, paths, claims)
    drawn = claims.model_names, claims.measure, claims.seed, claims.sampling
    return ScenarioFile(path, *drawn, paths.count, horizon, tenor, [])
