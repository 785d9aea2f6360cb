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
from assumptions.support.errors import InputError, Problem
from assumptions.tables import Text
from assumptions.tables.values.names import unaccented

# In the order of Solvency II's credit quality steps, 0 to 6.
GRADES = ("AAA", "AA", "A", "BBB", "BB", "B", "CCC")
UNRATED = "NR"

_SPELLINGS = {grade: grade for grade in GRADES} | {"BAA": "BBB", "BA": "BB"}
_SPELLINGS |= dict.fromkeys(("CAA", "CC", "CA", "C"), "CCC")
_SPELLINGS |= {f"{cqs}{step}": grade for step, grade in enumerate(GRADES) for cqs in ("", "CQS")}
# 9 is the step of an unrated asset in the Solvency II templates. WR and WD are withdrawn ratings.
_NO_RATING = (
    "NR WR WD NC NA N/A ND SN #N/A - 9 CQS9 UNRATED NOTRATED WITHDRAWN NONNOTE NONNOTEE RETIRE"
)
_SPELLINGS |= dict.fromkeys(("", *_NO_RATING.split()), UNRATED)
# Agencies print their lowest grades as one: CCC/C, Caa-C, Ca-C, CCC to C.
_LOWEST = re.compile(r"(?:CCC|CC|CAA|CA)[-+123]?(?:[-/_\u2013]|TO|A)(?:CC|CA|C)")


def letter_grade(rating: str) -> str | None:
    """One of `GRADES`, or `UNRATED`; None for what is no rating."""
    name = re.sub(r"\s|\.0$|(?<=[A-Z])\.", "", unaccented(rating).upper())
    # Provisional, unsolicited, structured and on watch: (P)A1, AAu, A (sf), AA- *-.
    name = re.sub(r"^\(P\)|(?<=[ABC123+-])(?:U|\(?SF\)?|/?\*[-+]?)$", "", name)
    if _LOWEST.fullmatch(name):
        return "CCC"
    return _SPELLINGS.get(name) or _SPELLINGS.get(
        re.sub(r"(?<=[A-Z])[-+123\u2013\u2212]$", "", name)
    )


def _known_grade(given: object) -> str:
    grade = letter_grade(str(given))
    if grade not in GRADES:
        raise InputError.of("", "ratings.unknown", given=given)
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
        return Problem.of("", "ratings.unknown", given=cell)[1:]
