"""The table of spreads by rating and maturity, and the default rates that it implies."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from assumptions.quotes import Term
from assumptions.ratings import GRADES, Rating, letter_grade
from assumptions.support.arrays import Floats
from assumptions.support.errors import Problem
from assumptions.support.ranges import WHOLE_TERM, Range
from assumptions.tables import InputTable, Number, TableSource, read_table
from assumptions.tables.values.units import split_unit
from assumptions.tables.wide import read_wide, survey
from esg.scenarios.credit_paths import FORWARD_YEARS, SOVEREIGN, Losses

RATING = Rating("rating", required=True)
"""A letter grade, a notch or a credit quality step. Sovereign spreads have none."""
MATURITY = Term("maturity", WHOLE_TERM, required=True, aliases=("tenor", "term"))
"""The zero-coupon bond's term."""
SPREAD = Number("spread", Range(0, 0.3, fraction=True), required=True)
"""Over the study's curve, continuously compounded."""


@dataclass(frozen=True)
class Spreads:
    """Continuously compounded zero-coupon spreads over the study's curve, one row a quote."""

    table: InputTable

    @property
    def ratings(self) -> tuple[str, ...]:
        return tuple(grade for grade in (*GRADES, SOVEREIGN) if grade in self.table["rating"])

    @property
    def maturities(self) -> np.ndarray:
        return self.table["maturity"].astype(int)

    def losses(self, loss_given_default: Floats) -> Floats:
        """The probability of default by each quote's maturity, from the LGD of each quote."""
        lost = -np.expm1(-self.table["spread"] * self.maturities) / loss_given_default
        self.table.refuse(lost >= 1, "spread", *Problem.of("", "credit.spread_too_high")[1:])
        return lost

    def hazards(self, loss_given_default: Losses) -> Floats:
        """By rating and year: level between two quotes, and after the last."""
        by_rating = np.broadcast_to(loss_given_default, len(self.ratings))
        by_quote = by_rating[list(map(self.ratings.index, self.table["rating"]))]
        total, hazards = -np.log1p(-self.losses(by_quote)), []
        falling = np.zeros(len(total), dtype=bool)
        for rating in self.ratings:
            rows = np.flatnonzero(self.table["rating"] == rating)
            rows = rows[np.argsort(self.maturities[rows])]
            ends = self.maturities[rows]
            levels = np.diff(total[rows], prepend=0) / np.diff(ends, prepend=0)
            falling[rows] = levels < 0
            hazards.append(levels[np.searchsorted(ends[:-1], np.arange(1, FORWARD_YEARS + 1))])
        self.table.refuse(falling, "spread", *Problem.of("", "credit.negative_defaults")[1:])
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


def read_sovereign_spreads(source: TableSource) -> Spreads:
    """A list of `maturity` and `spread`."""
    table = read_table(source, [MATURITY, SPREAD])
    table.refuse_repeats("maturity")
    pool = np.full(len(table), SOVEREIGN, dtype=object)
    return Spreads(replace(table, columns={**table.columns, "rating": pool}))
