"""The `[calibration]` section."""

from __future__ import annotations

from contextlib import suppress
from datetime import date
from typing import Annotated, Any, Literal

from pydantic import AfterValidator, PlainValidator

from assumptions.quotes import SHIFT, known_quote
from assumptions.support.errors import InputError
from assumptions.support.ranges import Range
from assumptions.support.sections import Section
from assumptions.tables import TableSource

ErrorKind = Literal["relative", "absolute", "volatility"]
Period = tuple[date, date]


def _period(given: Any) -> Period:
    with suppress(TypeError, ValueError):
        first, last = (date.fromisoformat(str(each)) for each in given)
        if first <= last:
            return first, last
    raise InputError.of("", "calibration.not_a_period")


class CalibrationSettings(Section):
    """`shift` goes with Black volatilities that have no shift of their own in the file."""

    swaptions: TableSource | None = None
    caps: TableSource | None = None
    equity_calls: TableSource | None = None
    property_calls: TableSource | None = None
    quote: Annotated[str, AfterValidator(known_quote)] | None = None
    shift: Annotated[float, SHIFT] | None = None
    cap_period: Annotated[float, Range(0.08, 1)] = 0.5
    error: ErrorKind = "relative"
    feller: bool = False
    rate_volatility: Literal["term", "constant"] = "constant"
    index_volatility: Literal["term", "constant"] = "term"
    weights: Literal["given", "fund"] = "given"
    average_over: Annotated[Period, PlainValidator(_period)] | None = None
    max_negative_share: Annotated[float, Range(0.001, 1, fraction=True)] | None = None

    @property
    def has_rate_quotes(self) -> bool:
        return bool(self.swaptions or self.caps)

    def calls_on(self, index: str) -> TableSource | None:
        return getattr(self, f"{index}_calls")
