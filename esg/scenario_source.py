"""Everything in a study that decides its scenarios, and the source that it describes."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING, Annotated

from assumptions.support.errors import InputError
from assumptions.support.notices import Notice
from assumptions.support.ranges import WHOLE_TERM, Range
from assumptions.support.sections import Section
from esg.curves.curve_settings import build_curve
from esg.files.file_settings import FileSettings
from esg.generator.economy import Economy
from esg.generator.market_settings import MarketSettings
from esg.generator.simulation import Simulation
from esg.sampling.draws import Sampling
from esg.scenarios.names import series_name
from esg.scenarios.paths import Measure, ScenarioSource

if TYPE_CHECKING:
    from esg.files.stored import StoredScenarios


class RunSettings(Section):
    scenarios: Annotated[int, Range(1, 10_000_000, whole=True)] = 2000
    seed: Annotated[int, Range(0, 2**53 - 1, whole=True)] = 1
    measure: Measure = "Q"
    sampling: Sampling = "sobol"


class ScenarioSettings(MarketSettings):
    horizon: Annotated[int, WHOLE_TERM]
    run: RunSettings = RunSettings()
    scenarios: FileSettings = FileSettings()


def open_source(
    settings: ScenarioSettings, economy: Callable[[], Economy]
) -> tuple[ScenarioSource, list[Notice]]:
    """The study's scenarios, and warnings about them. The economy is built only if it is used."""
    run = settings.run
    source: ScenarioSource
    if settings.scenarios.is_given():
        source, warnings = _from_file(settings)
    else:
        source = Simulation(economy(), run.scenarios, run.seed, run.measure, run.sampling)
        warnings = source.economy.warnings(settings.horizon, run.measure)
    if source.is_random and source.count <= source.group_size:
        mend = f"Ask for at least {source.group_size + 1}."
        fault = "one scenario" if source.count == 1 else "one group of scenarios"
        raise InputError("run.scenarios", f"{fault} gives no error bar", mend)
    return source, warnings


def _from_file(settings: ScenarioSettings) -> tuple[StoredScenarios, list[Notice]]:
    from esg.files.opening import failed_tests, open_file  # a study with no file starts faster

    run, curve = settings.run, build_curve(settings.curve, settings.valuation_date)[0]
    source, warnings = open_file(settings.scenarios, curve, settings.horizon, run.measure)
    label, made = source.label, source.provenance.valuation_date
    if run.measure == "P" and source.measure == "Q":
        mend = "Write them with --measure P, or remove scenarios.file."
        raise InputError("run.measure", f"the scenarios of {label} were drawn under Q", mend)
    if run.measure != source.measure:
        warnings.append(Notice("scenarios.drawn_under_p", file=label))
    if made and made != settings.valuation_date:
        warnings.append(
            Notice("scenarios.file_date", file=label, made=made, study=settings.valuation_date)
        )
    warnings += [
        Notice("scenarios.section_not_in_file", section=name, series=series_name(name))
        for name in ("credit", "inflation")
        if getattr(settings, name, None) and not getattr(source.paths, name)
    ]
    warnings += failed_tests(source, settings.horizon)
    if "scenarios" in run.model_fields_set and run.scenarios != source.count:
        has_more = run.scenarios < source.count
        code = "scenarios.more_than_asked" if has_more else "scenarios.fewer_than_asked"
        warnings.append(Notice(code, asked=run.scenarios, read=source.count))
        source = source.first(run.scenarios)
    return source, warnings
