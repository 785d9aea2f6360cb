"""The table of spreads by rating and maturity, and the default rates that it implies."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from assumptions.quotes import Term
from assumptions.ratings import GRADES, Rating, letter_grade
from assumptions.support.arrays import Floats
from assumptions.support.ranges import WHOLE_TERM, Range
from assumptions.tables import InputTable, Number, TableSource, read_table
from assumptions.tables.values.units import split_unit
from assumptions.tables.wide import read_wide, survey
from esg.scenarios.credit_paths import FORWARD_YEARS

RATING = Rating("rating", required=True)
MATURITY = Term("maturity", WHOLE_TERM, required=True, aliases=("tenor", "term"))
SPREAD = Number("spread", Range(0, 0.3, fraction=True), required=True)


@dataclass(frozen=True)
class Spreads:
    """Continuously compounded zero-coupon spreads over the study's curve, one row a quote."""

    table: InputTable

    @property
    def ratings(self) -> tuple[str, ...]:
        return tuple(grade for grade in GRADES if grade in self.table["rating"])

    @property
    def maturities(self) -> np.ndarray:
        return self.table["maturity"].astype(int)

    def losses(self, loss_given_default: float) -> Floats:
        """The probability of default by each quote's maturity."""
        lost = -np.expm1(-self.table["spread"] * self.maturities) / loss_given_default
        fault = "even a certain default would lose less than this spread pays over its maturity"
        self.table.refuse(lost >= 1, "spread", fault, "Lower it, or raise loss_given_default.")
        return lost

    def hazards(self, loss_given_default: float) -> Floats:
        """By rating and year: level between two quotes, and after the last."""
        total, hazards = -np.log1p(-self.losses(loss_given_default)), []
        falling = np.zeros(len(total), dtype=bool)
        for rating in self.ratings:
            rows = np.flatnonzero(self.table["rating"] == rating)
            rows = rows[np.argsort(self.maturities[rows])]
            ends = self.maturities[rows]
            levels = np.diff(total[rows], prepend=0) / np.diff(ends, prepend=0)
            falling[rows] = levels < 0
            hazards.append(levels[np.searchsorted(ends[:-1], np.arange(1, FORWARD_YEARS + 1))])
        fault = "this spread is so far under the one before that defaults would be negative"
        self.table.refuse(falling, "spread", fault, "Spread x maturity must rise with maturity.")
        return np.array(hazards)


def read_spreads(source: TableSource) -> Spreads:
    """A list of `rating`, `maturity` and `spread`, or maturities down and ratings across."""
    found, others = survey(source, [RATING, MATURITY, SPREAD])
    across = {name: grade for name in others if (grade := letter_grade(split_unit(name)[0]))}
    if across and found == {"maturity"}:
        labels = {split_unit(name)[0]: grade for name, grade in across.items() if grade in GRADES}
        table = read_wide(source, [MATURITY], "rating", labels, SPREAD)
    else:
        table = read_table(source, [RATING, MATURITY, SPREAD])
    table.refuse_repeats("rating", "maturity")
    return Spreads(table)
