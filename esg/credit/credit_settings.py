"""The `[credit]` section."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Annotated, Any, Literal, Self

from pydantic import PlainValidator, model_validator

from assumptions.ratings import GRADES, letter_grade
from assumptions.support.errors import InputError
from assumptions.support.notices import Notice
from assumptions.support.ranges import Range
from assumptions.support.sections import Section
from assumptions.tables import TableSource
from esg.scenarios.credit_paths import Losses

FITTED_PREMIUMS = ("by-rating", "common")
LOSS = Range(0, 1, fraction=True, above_low=True)


def _premium(given: Any) -> float | str:
    if not isinstance(given, str):
        return Range(0, 100).check(given)
    if given not in FITTED_PREMIUMS:
        raise InputError.of("", "credit.unknown_premium", given=given)
    return given


def _one_or_by_rating(given: Any) -> float | dict[str, float]:
    if not isinstance(given, Mapping):
        return LOSS.check(given)
    losses: dict[str, float] = {}
    for written, loss in given.items():
        grade = letter_grade(str(written))
        if grade not in GRADES or grade in losses:
            raise InputError.of(str(written), "credit.loss_of_no_grade", grades=GRADES)
        losses[grade] = LOSS.check(loss, str(written))
    return losses


class CycleSettings(Section):
    """Spreads, and the three parameters of the cycle that moves them, which starts at 1."""

    spreads: TableSource
    """Today's zero-coupon spreads."""
    volatility: Annotated[float, Range(0, 2, fraction=True)]
    """Of the cycle: about the relative yearly volatility of short spreads. It is not fitted."""
    mean_reversion: Annotated[float, Range(0, 3, fraction=True, above_low=True)] | None = None
    """The cycle's speed, a year. It is fitted to the spreads if absent."""
    long_run_level: Annotated[float, Range(0, 20, above_low=True)] | None = None
    """The cycle's level, as a multiple of today's. It is fitted if absent."""


class SovereignSettings(CycleSettings):
    """`[credit.sovereign]`: one pool of all sovereign bonds, with a cycle of its own."""

    loss_given_default: Annotated[float, LOSS]
    """The share of a bond's riskless value that a default costs."""


class CreditSettings(CycleSettings):
    """Corporate bonds by rating. Without `sovereign`, sovereign bonds are riskless."""

    model: Literal["cir++-intensity", "jlt"]
    """`"cir++-intensity"` gives back the spreads exactly, and `"jlt"` adds migrations."""
    loss_given_default: Annotated[float | dict[str, float], PlainValidator(_one_or_by_rating)]
    """The share of a bond's riskless value that a default costs, above 0 and up to 1: one number,
    or one for each rating."""
    transitions: TableSource | None = None
    """The one-year transition matrix, which `jlt` requires."""
    premium: Annotated[float | str, PlainValidator(_premium)] = "by-rating"
    """For `jlt`: `"by-rating"` fits a premium for each rating, and `"common"` one for all. A
    number, up to 100, is held."""
    sovereign: SovereignSettings | None = None
    """A spread for sovereign bonds, which are otherwise riskless."""

    @model_validator(mode="after")
    def _migrates_by_a_matrix(self) -> Self:
        if self.model == "jlt" and self.transitions is None:
            raise InputError.of("transitions", "credit.needs_matrix")
        return self

    def losses_of(self, ratings: Sequence[str]) -> Losses:
        """The loss given default: one number, or one for each of `ratings`."""
        given = self.loss_given_default
        if not isinstance(given, dict):
            return given
        if missing := [rating for rating in ratings if rating not in given]:
            raise InputError.of("credit.loss_given_default", "credit.loss_missing", ratings=missing)
        return tuple(given[rating] for rating in ratings)

    @property
    def warnings(self) -> list[Notice]:
        unused = {"transitions", "premium"} & self.model_fields_set if self.model != "jlt" else ()
        return [
            Notice("scenarios.unused_key", key=f"credit.{key}", model=self.model)
            for key in sorted(unused)
        ]
