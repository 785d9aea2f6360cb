"""Credit ratings as letter grades, whichever agency's scale or notch they are written in."""

from __future__ import annotations

import re
from dataclasses import dataclass
from typing import Annotated, Any

import numpy as np
import polars as pl
from numpy.typing import NDArray
from pydantic import PlainValidator

from assumptions.support.arrays import Flags
from assumptions.support.errors import InputError
from assumptions.tables import Text

# In the order of Solvency II's credit quality steps, 0 to 6.
GRADES = ("AAA", "AA", "A", "BBB", "BB", "B", "CCC")
UNRATED = "NR"
HOW_TO_RATE = "Write AAA to C, Aaa to C, or a credit quality step from 0 to 6."

_SPELLINGS = {grade: grade for grade in GRADES} | {"BAA": "BBB", "BA": "BB"}
_SPELLINGS |= dict.fromkeys(("CAA", "CC", "CA", "C", "CCC/C", "CCC-C", "CAA-C"), "CCC")
_SPELLINGS |= {f"{cqs}{step}": grade for step, grade in enumerate(GRADES) for cqs in ("", "CQS")}
_SPELLINGS |= dict.fromkeys(("", "NR", "WR", "UNRATED", "NONNOTÉ", "NONNOTE"), UNRATED)


def letter_grade(rating: str) -> str | None:
    """One of `GRADES`, or `UNRATED`; None for what is no rating."""
    name = re.sub(r"\s|\.0$", "", rating.upper())
    return _SPELLINGS.get(name) or _SPELLINGS.get(re.sub(r"(?<=\D)[-+123]$", "", name))


def _known_grade(given: object) -> str:
    grade = letter_grade(str(given))
    if grade not in GRADES:
        raise InputError("", f"{given!r} is not a rating", HOW_TO_RATE)
    return grade


Grade = Annotated[str, PlainValidator(_known_grade)]


@dataclass(frozen=True)
class Rating(Text):
    """A column of letter grades. `others` are further words that it takes, as their first one."""

    others: tuple[str, ...] = ()

    def parse(self, cells: pl.Series) -> tuple[NDArray[Any], Flags]:
        others = {word.casefold(): self.others[0] for word in self.others}
        texts = super().parse(cells)[0]
        grades = [others.get(text.casefold()) or letter_grade(text) for text in texts]
        accepted = [grade in (*GRADES, *self.others) for grade in grades]
        return np.array(grades, dtype=object), np.array(accepted)

    def complaint(self, cell: str) -> tuple[str, str]:
        return f"{cell!r} is not a rating", HOW_TO_RATE
