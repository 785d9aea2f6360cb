"""Accepted ranges of numbers, shared by the study's keys and the tables' columns.

The limits on rates are wide for real use, yet narrow enough to catch 0.6 typed for 0.6%.
"""

from __future__ import annotations

import math
from dataclasses import dataclass
from datetime import date
from numbers import Real
from typing import Any

import numpy as np
from pydantic_core import core_schema

from assumptions.support.arrays import Flags, Floats
from assumptions.support.documents import refuse_absurd
from assumptions.support.errors import InputError, worded
from assumptions.support.notices import Notice

# Far above any fund's amounts, and far below the numbers whose products overflow.
LARGEST = 1e15
FIRST_YEAR, LAST_YEAR = 1900, 2200


@dataclass(frozen=True)
class Range:
    """Finite numbers from `low` to `high`. Inside `Annotated`, it validates a key.

    An end that is left open still stops at `largest`.
    """

    low: float = -math.inf
    high: float = math.inf
    fraction: bool = False
    whole: bool = False
    above_low: bool = False
    largest: float = LARGEST

    def accepts(self, values: Floats) -> Flags:
        clears_low = values > self.low if self.above_low else values >= self.low
        inside: Flags = np.isfinite(values) & clears_low & (values <= self.high)
        inside &= ~self._is_absurd(values)
        return inside & (values == np.floor(values)) if self.whole else inside

    def _is_absurd(self, values: Floats) -> Flags:
        too_high = (values > self.largest) & (self.high == math.inf)
        return too_high | ((values < -self.largest) & (self.low == -math.inf))

    def describe(self) -> Notice:
        noun = Notice("keys.range.whole_number" if self.whole else "keys.range.number")
        if self.high < math.inf:
            shape = "above_up_to" if self.above_low else "from_up_to"
        elif self.low == -math.inf:
            return noun
        else:
            shape = "above" if self.above_low else "at_least"
        return Notice(f"keys.range.{shape}", noun=noun, low=self.low, high=self.high)

    def complaint(self, value: float) -> tuple[str, str]:
        """The fault and the fix for a value that is not accepted."""
        if math.isfinite(value) and self._is_absurd(np.array(value)):
            return worded("keys.absurd_size", value=value, largest=self.largest)
        figures = {"value": value, "accepted": self.describe()}
        if self.fraction and self.accepts(np.array(value / 100)):
            return worded("keys.per_cent", fraction=f"{value / 100:.12g}", **figures)
        return worded("keys.out_of_range", **figures)

    def check(self, value: object, place: str = "") -> float:
        if isinstance(value, bool) or not isinstance(value, Real):
            entry = "keys.not_a_rate" if self.fraction else "keys.not_a_number"
            raise InputError.of(place, entry, given=value, accepted=self.describe())
        refuse_absurd(value, place)
        number = float(value)
        if not self.accepts(np.array(number)):
            raise InputError(place, *self.complaint(number))
        return int(number) if self.whole else number

    def __get_pydantic_core_schema__(self, *_: Any) -> core_schema.CoreSchema:
        return core_schema.no_info_plain_validator_function(self.check)


def plausible_date(day: date, place: str = "") -> date:
    if not FIRST_YEAR <= day.year <= LAST_YEAR:
        years = {"first": FIRST_YEAR, "last": LAST_YEAR}
        raise InputError.of(place, "keys.absurd_date", given=day.isoformat(), **years)
    return day


ANY = Range()
NON_NEGATIVE = Range(0)
POSITIVE = Range(0, above_low=True)
SHARE = Range(0, 1, fraction=True)
CORRELATION = Range(-1, 1, fraction=True)
INTEREST_RATE = Range(-0.1, 0.25, fraction=True)
INCOME_RATE = Range(0, 0.25, fraction=True)
CHARGE_RATE = Range(0, 0.1, fraction=True)
AGE = Range(0, 130)
YEARS = Range(0, 150)
TERM = Range(0, 150, above_low=True)
WHOLE_TERM = Range(1, 150, whole=True)
