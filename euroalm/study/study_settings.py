"""Every key of a study."""

from __future__ import annotations

from typing import Annotated, Literal

from alm.fund.fund_settings import FundSettings
from alm.outlook.plan.plan_settings import OrsaSettings
from assumptions.solvency.solvency_settings import SolvencySettings
from assumptions.support.ranges import WHOLE_TERM
from esg.scenario_source import ScenarioSettings
from euroalm.study.capital_settings import AllocateSettings, CapitalSettings
from euroalm.study.sensitivity_settings import SensitivitySettings


class StudySettings(ScenarioSettings, FundSettings):
    format: Literal[1]
    """The version of the study's format."""
    description: str = ""
    """Free text, which the report shows."""
    undecided: int | None = None
    """Set by euroalm itself: how many `TODO(init)` marks the file still has."""
    horizon: Annotated[int, WHOLE_TERM]
    sensitivities: SensitivitySettings = SensitivitySettings()
    """The changes that `euroalm sensitivities` values."""
    solvency: SolvencySettings = SolvencySettings()
    """The choices of the standard formula, and the amounts in euros that the fund's model cannot
    know. An amount that is given, even 0, wins over the one that would be computed."""
    capital: CapitalSettings = CapitalSettings()
    """The level and the sizes of `euroalm capital`."""
    orsa: OrsaSettings = OrsaSettings()
    """The plan and the stresses of `euroalm orsa`."""
    allocate: AllocateSettings = AllocateSettings()
    """The allocations that `euroalm allocate` tries, and its limits."""
