"""A stress of a plan, year by year, and the three that are bundled."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Annotated, Any, NamedTuple

from pydantic_core import core_schema

from assumptions.support.errors import InputError
from assumptions.support.ranges import SHARE, Range
from assumptions.support.sections import Section


@dataclass(frozen=True)
class _ByYear:
    """Inside `Annotated`, it validates a list with a number for years 1, 2, ..."""

    range: Range

    def check(self, given: Any) -> tuple[float, ...]:
        if not isinstance(given, list | tuple):  # it could mean year 1, or every year
            raise InputError.of("", "plan.not_by_year", given=given)
        return tuple(map(self.range.check, given))

    def __get_pydantic_core_schema__(self, *_: Any) -> core_schema.CoreSchema:
        as_it_is = core_schema.plain_serializer_function_ser_schema(lambda value: value)
        return core_schema.no_info_plain_validator_function(self.check, serialization=as_it_is)


RateMoves = Annotated[tuple[float, ...], _ByYear(Range(-0.1, 0.1, fraction=True))]
PriceMoves = Annotated[tuple[float, ...], _ByYear(Range(-1, 2, fraction=True, above_low=True))]
Factors = Annotated[tuple[float, ...], _ByYear(Range(0, 10))]


class StressYear(NamedTuple):
    """What a stress does in one year. With these defaults it does nothing."""

    rates: float = 0.0
    slope: float = 0.0
    equity: float = 0.0
    property: float = 0.0
    spreads: float = 0.0
    sovereign_spreads: float = 0.0
    volatility_adjustment: float = 0.0
    inflation: float = 0.0
    mass_lapse: float = 0.0
    lapse_factor: float = 1.0
    death_factor: float = 1.0
    expense_factor: float = 1.0
    new_business_factor: float = 1.0


class PlanStress(Section):
    """A departure from the central path. Each key is a list for years 1, 2, ...

    A move of the market is made during its year, and stays until a later one undoes it. A mass
    lapse or a factor is for its year alone. After the end of a list, nothing more happens.
    """

    rates: RateMoves = ()
    """Added to every liquid spot rate: 0.01 is 100 bp."""
    slope: RateMoves = ()
    """Added to the rates of ten years and more. It falls in a line to nothing at one year."""
    equity: PriceMoves = ()
    """The move in equity prices, on top of the central return: -0.3 is a fall of 30%."""
    property: PriceMoves = ()
    """The same for property."""
    spreads: RateMoves = ()
    """Added to the spreads of corporate bonds, whatever their rating."""
    sovereign_spreads: RateMoves = ()
    """Added to the spreads of sovereign bonds."""
    volatility_adjustment: RateMoves = ()
    """Added to the volatility adjustment, if the study has one."""
    inflation: RateMoves = ()
    """Added to yearly inflation, from that year on and in what the market expects."""
    mass_lapse: Annotated[tuple[float, ...], _ByYear(SHARE)] = ()
    """The share of savings that is surrendered at mid-year, besides the usual lapses."""
    lapse_factor: Factors = ()
    """Multiplies that year's lapse rates."""
    death_factor: Factors = ()
    """Multiplies that year's death rates."""
    expense_factor: Factors = ()
    """Multiplies that year's expenses."""
    new_business_factor: Factors = ()
    """Multiplies that year's new business."""

    def in_year(self, year: int) -> StressYear:
        return StressYear(**{key: moves[year - 1] for key, moves in self if len(moves) >= year})

    def last_year(self) -> int:
        """The last year in which it does anything."""
        years = range(1, max(len(moves) for _, moves in self) + 1)
        return max((year for year in years if self.in_year(year) != StressYear()), default=0)


# Invented, to be severe but plausible. No supervisor prescribes them.
BUNDLED: dict[str, dict[str, list[float]]] = {
    "rate-spike": {
        "rates": [0.025, 0.005],
        "inflation": [0.03, 0.0, -0.02],
        "mass_lapse": [0.15, 0.1],
        "new_business_factor": [0.5, 0.5, 0.75],
    },
    "low-rates": {"rates": [-0.005] * 5, "slope": [-0.001] * 5},
    "crash": {
        "equity": [-0.35],
        "property": [-0.15, -0.05],
        "spreads": [0.015],
        "sovereign_spreads": [0.005],
        "volatility_adjustment": [0.003],
        "new_business_factor": [0.75],
    },
}
