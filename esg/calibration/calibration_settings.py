"""The `[calibration]` section."""

from __future__ import annotations

from typing import Annotated, Literal

from pydantic import AfterValidator

from assumptions.quotes import SHIFT, known_quote
from assumptions.support.ranges import Range
from assumptions.support.sections import Section
from assumptions.tables import TableSource

ErrorKind = Literal["relative", "absolute"]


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
    index_volatility: Literal["term", "constant"] = "term"

    @property
    def has_rate_quotes(self) -> bool:
        return bool(self.swaptions or self.caps)

    def calls_on(self, index: str) -> TableSource | None:
        return getattr(self, f"{index}_calls")
