"""Everything in a study that decides its scenarios, and the source that it describes."""

from __future__ import annotations

from collections.abc import Callable
from typing import Annotated

from assumptions.errors import InputError
from assumptions.ranges import WHOLE_TERM, Range
from assumptions.sections import Section
from esg.draws import Sampling
from esg.economy import Economy
from esg.market import MarketSettings
from esg.scenarios import Measure, ScenarioSource
from esg.simulation import Simulation


class RunSettings(Section):
    scenarios: Annotated[int, Range(1, 10_000_000, whole=True)] = 2000
    seed: Annotated[int, Range(0, 2**53 - 1, whole=True)] = 1
    measure: Measure = "Q"
    sampling: Sampling = "sobol"


class ScenarioSettings(MarketSettings):
    horizon: Annotated[int, WHOLE_TERM]
    run: RunSettings = RunSettings()


def open_source(
    settings: ScenarioSettings, economy: Callable[[], Economy]
) -> tuple[ScenarioSource, list[str]]:
    """The study's scenarios, and warnings about them. The economy is built only if it is used."""
    run = settings.run
    source = Simulation(economy(), run.scenarios, run.seed, run.measure, run.sampling)
    if source.is_random and source.count < 2:
        raise InputError("run.scenarios", "one scenario gives no error bar", "Ask for at least 2.")
    return source, source.economy.warnings(settings.horizon, run.measure)
