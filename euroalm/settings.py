"""Every key of a study."""

from __future__ import annotations

from typing import Annotated, Literal

from alm.settings import FundSettings
from assumptions.ranges import WHOLE_TERM
from assumptions.solvency import SolvencySettings
from esg.settings import ScenarioSettings
from euroalm.variations.settings import SensitivitySettings


class StudySettings(ScenarioSettings, FundSettings):
    format: Literal[1]
    description: str = ""
    horizon: Annotated[int, WHOLE_TERM]
    sensitivities: SensitivitySettings = SensitivitySettings()
    solvency: SolvencySettings = SolvencySettings()
