"""The `[credit]` section."""

from __future__ import annotations

from typing import Annotated, Any, Literal, Self

from pydantic import PlainValidator, model_validator

from assumptions.support.errors import InputError
from assumptions.support.notices import Notice
from assumptions.support.ranges import Range
from assumptions.support.sections import Section
from assumptions.tables import TableSource

FITTED_PREMIUMS = ("by-rating", "common")


def _premium(given: Any) -> float | str:
    if not isinstance(given, str):
        return Range(0, 100).check(given)
    if given not in FITTED_PREMIUMS:
        raise InputError("", f"{given!r} is not known", 'Write "by-rating", "common" or a number.')
    return given


class CreditSettings(Section):
    """The three parameters are those of the credit cycle, which starts at 1.

    `mean_reversion` and `long_run_level` are fitted to the spreads where they are left out.
    """

    model: Literal["cir++-intensity", "jlt"]
    spreads: TableSource
    loss_given_default: Annotated[float, Range(0, 1, fraction=True, above_low=True)]
    volatility: Annotated[float, Range(0, 2, fraction=True)]
    mean_reversion: Annotated[float, Range(0, 3, fraction=True, above_low=True)] | None = None
    long_run_level: Annotated[float, Range(0, 20, above_low=True)] | None = None
    transitions: TableSource | None = None
    premium: Annotated[float | str, PlainValidator(_premium)] = "by-rating"

    @model_validator(mode="after")
    def _migrates_by_a_matrix(self) -> Self:
        if self.model == "jlt" and self.transitions is None:
            mend = 'Name a one-year transition matrix, or write model = "cir++-intensity".'
            raise InputError("transitions", "missing, and jlt needs it", mend)
        return self

    @property
    def warnings(self) -> list[Notice]:
        unused = {"transitions", "premium"} & self.model_fields_set if self.model != "jlt" else ()
        return [
            Notice("scenarios.unused_key", key=f"credit.{key}", model=self.model)
            for key in sorted(unused)
        ]
