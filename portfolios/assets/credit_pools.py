"""Which pool each bond belongs to: the riskless one, or that of a rating."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from assumptions.ratings import UNRATED, letter_grade
from assumptions.support.arrays import Flags, Integers
from assumptions.support.errors import raise_if_any
from assumptions.tables import InputTable
from portfolios.assets.line_checks import row_problems


def credit_pools(
    table: InputTable, bonds: Flags, ratings: Sequence[str], unrated: str | None, sovereign: int = 0
) -> Integers:
    """Each bond's pool: `sovereign` for a state, or else 1 plus its grade's place in `ratings`."""
    pools, risky = (
        np.full(len(table), sovereign, dtype=np.int64),
        bonds & (table["issuer_type"] != "sovereign"),
    )
    if not ratings:
        return pools[bonds]
    problems = []
    for written in dict.fromkeys(table["rating"][risky]):
        rows, grade = risky & (table["rating"] == written), letter_grade(written)
        grade = unrated or grade if grade == UNRATED else grade
        if grade is None:
            problems += row_problems(table, rows, "rating", "assets.not_a_rating", written=written)
        elif grade == UNRATED:
            problems += row_problems(table, rows, "rating", "assets.rating_needed")
        elif grade not in ratings:
            figures = {"grade": grade, "ratings": list(ratings)}
            problems += row_problems(table, rows, "rating", "assets.rating_not_modelled", **figures)
        else:
            pools[rows] = 1 + ratings.index(grade)
    raise_if_any(problems)
    return pools[bonds]
