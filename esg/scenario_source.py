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
from esg.validation.validation_settings import ValidationSettings

if TYPE_CHECKING:
    from esg.files.stored import StoredScenarios


class RunSettings(Section):
    scenarios: Annotated[int, Range(1, 10_000_000, whole=True)] = 2000
    """The number of scenarios. Four times as many halve the standard error."""
    seed: Annotated[int, Range(0, 2**53 - 1, whole=True)] = 1
    """The same seed gives the same scenarios, on any number of threads."""
    measure: Measure = "Q"
    """Risk-neutral, or real-world with a deflator."""
    sampling: Sampling = "sobol"
    """Independent draws, pairs of opposite draws, or scrambled Sobol sets."""
    martingale_adjustment: bool = False
    """Rescale the scenarios so that their deflated means are today's prices."""


class ScenarioSettings(MarketSettings):
    horizon: Annotated[int, WHOLE_TERM]
    """The years that are projected. What is left is then paid out."""
    run: RunSettings = RunSettings()
    """How scenarios are drawn."""
    scenarios: FileSettings = FileSettings()
    """A file of scenarios, in place of the models. One that euroalm wrote needs only `file`."""
    validation: ValidationSettings = ValidationSettings()
    """The gaps that the tests of scenarios accept, beside their sampling error."""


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
        entry = "validation.one_scenario" if source.count == 1 else "validation.one_group"
        raise InputError.of("run.scenarios", entry, fewest=source.group_size + 1)
    if settings.scenarios.is_given() or run.martingale_adjustment:
        source, found = _checked(source, settings)
        warnings = warnings + found
    return source, warnings


def _checked(
    source: ScenarioSource, settings: ScenarioSettings
) -> tuple[ScenarioSource, list[Notice]]:
    """Validate the scenarios as they are, and only then adjust them if the study asks for it."""
    from esg.adjustment.sources import adjusted, adjustment_warning
    from esg.files.claims import as_sampled, validation_warnings, with_found_groups

    run, horizon, files = settings.run, settings.horizon, settings.scenarios
    curve = build_curve(settings.curve, settings.valuation_date)[0]
    source = with_found_groups(source)
    grouped = as_sampled(source)
    warnings = validation_warnings(grouped, settings, curve, horizon, settings.validation)
    if run.martingale_adjustment:
        refused = "control_variates" in files.model_fields_set and not files.control_variates
        # What control variates leave is alike within a pair, so its error needs the groups.
        source = adjusted(grouped, control_variates=not refused)
        warnings.append(adjustment_warning(source, horizon))
    return source, warnings


def _from_file(settings: ScenarioSettings) -> tuple[StoredScenarios, list[Notice]]:
    from esg.files.opening import moved_onto, open_file  # a study with no file starts faster

    run, curve = settings.run, build_curve(settings.curve, settings.valuation_date)[0]
    other = settings.scenarios.opening_curve
    made_on = build_curve(other, settings.valuation_date)[0] if other else curve
    source, warnings = open_file(settings.scenarios, made_on, settings.horizon, run.measure)
    label, made = source.label, source.provenance.valuation_date
    if other:
        source, made = moved_onto(source, curve, settings.horizon), None
        warnings.append(Notice("study.file_rebased"))
    if run.measure == "P" and source.measure == "Q":
        raise InputError.of("run.measure", "validation.drawn_under_q", file=label)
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
    if "scenarios" in run.model_fields_set and run.scenarios != source.count:
        has_more = run.scenarios < source.count
        code = "scenarios.more_than_asked" if has_more else "scenarios.fewer_than_asked"
        warnings.append(Notice(code, asked=run.scenarios, read=source.count))
        source = source.first(run.scenarios)
    return source, warnings
