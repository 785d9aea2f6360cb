"""The standard formula's parameters. `data/solvency-*.toml` has the figures and their articles."""

from __future__ import annotations

import math
import tomllib
from collections.abc import Mapping
from datetime import date
from functools import cache
from pathlib import Path
from typing import Any, get_args

import numpy as np

from assumptions.solvency.solvency_settings import RuleSet
from assumptions.support.arrays import Floats
from assumptions.support.errors import InputError
from assumptions.support.sections import Section

RULE_SETS: tuple[RuleSet, ...] = get_args(RuleSet)
AMENDED_FROM = date(2027, 1, 30)
Row = tuple[float, ...]


class Cited(Section):
    article: str


class RelativeShocks(Cited):
    """Articles 166 and 167 until 2027: r (1 + up), or r (1 - down).

    A rise is at least `least_rise`, and a negative rate does not fall.
    """

    maturities: Row
    up: Row
    down: Row
    least_rise: float

    def apply(self, maturities: Floats, rates: Floats, up: bool) -> Floats:
        size = np.interp(maturities, self.maturities, self.up if up else self.down)
        if up:
            return rates + np.maximum(rates * size, self.least_rise)
        return rates - np.maximum(rates, 0) * size


class ShiftedShocks(Cited):
    """Articles 166 and 167 from 2027: r (1 + up) + shift, or max(r (1 - down) - shift, floor)."""

    maturities: Row
    up: Row
    up_shift: Row
    down: Row
    down_shift: Row
    floor_maturities: Row
    floors: Row

    def apply(self, maturities: Floats, rates: Floats, up: bool) -> Floats:
        rows = (self.up, self.up_shift) if up else (self.down, self.down_shift)
        size, shift = (np.interp(maturities, self.maturities, row) for row in rows)
        if up:
            return rates * (1 + size) + shift
        floor = np.interp(maturities, self.floor_maturities, self.floors)
        return np.maximum(rates * (1 - size) - shift, floor)


class Extrapolation(Cited):
    first_smoothing_point: int
    convergence_speed: float
    ultimate_rate_shock: float
    maturities: Row
    weights: Row


class Infrastructure(Section):
    fall: float
    adjustment_share: float


class Equity(Cited):
    type_1: float
    type_2: float
    strategic_or_long_term: float
    infrastructure: Infrastructure
    infrastructure_corporate: Infrastructure
    correlation: float
    corridor: float


class Fall(Cited):
    fall: float


class Currency(Fall):
    pegs: dict[str, float]


class States(Cited):
    eea: tuple[str, ...]
    bodies: tuple[str, ...]
    euro_since: dict[str, int]
    shared_currencies: dict[str, tuple[str, ...]]

    def is_own_currency(self, country: str, currency: str, day: date) -> bool:
        """Outside the euro area, a currency's ISO code starts with that of its country."""
        if self.euro_since.get(country, math.inf) <= day.year:
            return currency == "EUR"
        return currency[:2] == country or country in self.shared_currencies.get(currency, ())


class SpreadTable(Cited):
    levels: tuple[Row, ...]
    slopes: tuple[Row, ...]


class SpreadParameters(SpreadTable):
    band_starts: Row
    least_duration: float
    covered: SpreadTable
    states: SpreadTable


class Concentration(Cited):
    thresholds: Row
    factors: Row
    unrated_step: int
    property_threshold: float
    property_factor: float
    covered_threshold: float
    last_covered_step: int
    state_factors: Row


class Default(Cited):
    probabilities: Row
    unrated_other: float
    reinsurance_loss: float
    mitigation: float
    deviation_limits: Row
    multiples: Row
    overdue: float
    receivables: float
    correlation: float


class Life(Cited):
    mortality: float
    longevity: float
    expense_level: float
    expense_inflation: float
    lapse_up: float
    lapse_down: float
    lapse_mass: float
    catastrophe: float


class Correlations(Cited):
    pairs: dict[str, dict[str, float]]

    def cross_terms(self, charges: Mapping[str, Any]) -> Any:
        """The charges may be amounts, or arrays of them by year."""
        return sum(
            2 * correlation * charges[first] * charges[second]
            for first, others in self.pairs.items()
            for second, correlation in others.items()
        )


def combine(charges: Mapping[str, float], *correlations: Correlations) -> float:
    """The square root of the sum over i and j of correlation(i, j) charge(i) charge(j)."""
    squares = sum(charge**2 for charge in charges.values())
    return math.sqrt(squares + sum(each.cross_terms(charges) for each in correlations))


class Operational(Cited):
    cap: float
    premiums: float
    premium_growth: float
    provisions: float
    unit_linked_expenses: float


class RiskMargin(Cited):
    cost_of_capital: float
    decay: float
    least_weight: float


class FuturePremiums(Cited):
    groups_offset: bool


class Mcr(Cited):
    guaranteed: float
    discretionary: float
    unit_linked: float
    other: float
    capital_at_risk: float
    lowest_share: float
    highest_share: float
    floor: float


class TierLimits(Cited):
    restricted: float
    lower_tiers: float
    tier_3: float
    tier_2_of_mcr: float


class StandardFormula(Section):
    name: RuleSet
    interest: RelativeShocks | ShiftedShocks
    extrapolation: Extrapolation | None = None
    equity: Equity
    property: Fall
    currency: Currency
    states: States
    spread: SpreadParameters
    concentration: Concentration
    default: Default
    life: Life
    market_correlation: Correlations
    falling_rates_correlation: Correlations
    life_correlation: Correlations
    basic_correlation: Correlations
    operational: Operational
    risk_margin: RiskMargin
    future_premiums: FuturePremiums
    mcr: Mcr
    tiers: TierLimits


def rules_in_force(day: date) -> RuleSet:
    return "2027" if day >= AMENDED_FROM else "2015"


@cache
def standard_formula(name: str) -> StandardFormula:
    if name not in RULE_SETS:
        raise InputError.of("rules", "solvency.unknown_rules", name=name, known=RULE_SETS)
    sections = _read("2015")
    if name == "2027":
        del sections["interest"]
        sections |= {key: sections.get(key, {}) | new for key, new in _read(name).items()}
    parsed = (RelativeShocks if name == "2015" else ShiftedShocks).parse(sections["interest"])
    return StandardFormula.parse(sections | {"name": name, "interest": parsed})


def _read(name: str) -> dict[str, Any]:
    path = Path(__file__).parent / "data" / f"solvency-{name}.toml"
    return tomllib.loads(path.read_text(encoding="utf-8"))
