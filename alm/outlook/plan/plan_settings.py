"""The `[orsa]` section."""

from __future__ import annotations

import re
from typing import Annotated, Literal, Self

from pydantic import Field, StrictBool, model_validator

from alm.outlook.plan.stresses import BUNDLED, PlanStress
from alm.outlook.restart.events import DividendPolicy, NewBusiness
from assumptions.support.errors import InputError
from assumptions.support.ranges import Range
from assumptions.support.sections import Section

CENTRAL = "central"
USUAL_YEARS = 5
# A stress's name becomes a folder's when its nodes are written.
_NAME = re.compile(r"\w[\w-]{0,39}")


class PlanDividends(DividendPolicy):
    """What shareholders take out of each year's result, and what they put back."""

    make_good_losses: StrictBool = False
    """Whether shareholders pay in a year's loss. Otherwise it comes out of own funds."""
    least_coverage: Annotated[float, Range(0, 10, fraction=True)] = 1.0
    """A dividend is cancelled if it would leave the SCR's coverage under this; 0 for never."""


class OrsaSettings(Section):
    """The plan that `euroalm orsa` follows. No other command reads it."""

    years: Annotated[int, Range(1, 30, whole=True)] | None = None
    """The plan's length; 5 if absent, or as much as `horizon` leaves."""
    scenarios: Annotated[int, Range(2, 10_000_000, whole=True)] | None = None
    """How many scenarios value each year end after today's; `run.scenarios` if absent."""
    new_business: tuple[NewBusiness, ...] = ()
    """The contracts that are sold during the plan, by product. With none, the fund runs off."""
    dividends: PlanDividends = PlanDividends()
    """The dividend policy."""
    bundled: tuple[Literal["rate-spike", "low-rates", "crash"], ...] = Field(
        default=("rate-spike", "low-rates", "crash")
    )
    """The bundled stresses to run; `[]` for none."""
    stresses: dict[str, PlanStress] = Field(default_factory=dict)
    """Your own stresses, by name. One with the name of a bundled stress replaces it."""

    @model_validator(mode="after")
    def _names_tell_stresses_apart(self) -> Self:
        seen = {CENTRAL, *(name for name in self.bundled if name not in self.stresses)}
        for name in self.stresses:
            if not _NAME.fullmatch(name):
                raise InputError.of("stresses", "plan.bad_name", name=name)
            if name.casefold() in seen:
                raise InputError.of("stresses", "plan.name_taken", name=name)
            seen.add(name.casefold())
        return self

    def all_stresses(self) -> dict[str, PlanStress]:
        return {name: PlanStress.parse(BUNDLED[name]) for name in self.bundled} | self.stresses
