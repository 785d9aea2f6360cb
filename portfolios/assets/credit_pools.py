"""Which pool each bond belongs to: the riskless one, or that of a rating."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from assumptions.ratings import HOW_TO_RATE, UNRATED, letter_grade
from assumptions.support.arrays import Flags, Integers
from assumptions.support.errors import raise_if_any
from assumptions.tables import InputTable


def credit_pools(
    table: InputTable, bonds: Flags, ratings: Sequence[str], unrated: str | None
) -> Integers:
    """Each bond's credit pool: 0 for a sovereign, or else 1 plus its grade's place in `ratings`."""
    pools, risky = (
        np.zeros(len(table), dtype=np.int64),
        bonds & (table["issuer_type"] != "sovereign"),
    )
    if not ratings:
        return pools[bonds]
    problems = []
    for written in dict.fromkeys(table["rating"][risky]):
        rows, grade = risky & (table["rating"] == written), letter_grade(written)
        grade = unrated or grade if grade == UNRATED else grade
        if grade is None:
            fault, mend = f"{written!r} is not a rating", HOW_TO_RATE
        elif grade == UNRATED:
            fault = "the credit model needs this bond's rating"
            mend = 'Fill it in, or write unrated = "BBB" under [portfolio].'
        elif grade not in ratings:
            fault = f"the credit model has no rating {grade}, only {', '.join(ratings)}"
            mend = f"Add {grade} to the tables of [credit]."
        else:
            pools[rows] = 1 + ratings.index(grade)
            continue
        problems += table.problems(rows, "rating", fault, mend)
    raise_if_any(problems)
    return pools[bonds]
