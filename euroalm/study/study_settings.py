"""Every key of a study."""

from __future__ import annotations

from typing import Annotated, Literal

from alm.fund.fund_settings import FundSettings
from assumptions.solvency.solvency_settings import SolvencySettings
from assumptions.support.ranges import WHOLE_TERM
from esg.scenario_source import ScenarioSettings
from euroalm.study.sensitivity_settings import SensitivitySettings


class StudySettings(ScenarioSettings, FundSettings):
    format: Literal[1]
    description: str = ""
    undecided: int | None = None  # how many marks of `init --from` the file still has
    horizon: Annotated[int, WHOLE_TERM]
    sensitivities: SensitivitySettings = SensitivitySettings()
    solvency: SolvencySettings = SolvencySettings()
