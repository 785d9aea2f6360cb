"""The `[solvency]` section."""

from __future__ import annotations

from typing import Annotated, Literal, TypeAlias

from pydantic import StrictBool

from assumptions.support.ranges import ANY, INTEREST_RATE, NON_NEGATIVE, Range
from assumptions.support.sections import Section
from assumptions.tables import TableSource

RuleSet: TypeAlias = Literal["2015", "2027"]
Amount = Annotated[float, NON_NEGATIVE]


class Curve2027Settings(Section):
    """What the 2027 rules need beyond `[curve]`. Absent keys come from it or from the rules."""

    swaps: TableSource | None = None
    credit_risk_adjustment: Annotated[float, Range(0, 0.01, fraction=True)] = 0.001
    ultimate_forward_rate: Annotated[float, INTEREST_RATE] | None = None
    convergence_speed: Annotated[float, Range(0.01, 1, fraction=True)] | None = None
    volatility_adjustment: Annotated[float, Range(-0.02, 0.05, fraction=True)] | None = None


class SolvencySettings(Section):
    """The choices of the standard formula, and the amounts that a model of the fund cannot know."""

    symmetric_adjustment: Annotated[float, Range(-0.13, 0.13, fraction=True)] | None = None
    recalibrate: StrictBool = False
    counterparty_default: Amount = 0.0
    deferred_tax_adjustment: Amount = 0.0
    other_own_funds: Annotated[float, ANY] = 0.0
    earned_premiums: Amount | None = None
    previous_earned_premiums: Amount | None = None
    unit_linked_expenses: Amount | None = None
    mcr_floor: Amount | None = None
    curve_2027: Curve2027Settings = Curve2027Settings()
