"""The `[calibration]` section."""

from __future__ import annotations

from typing import Annotated, Literal

from pydantic import AfterValidator

from assumptions.errors import InputError, suggest
from assumptions.quotes import QUOTE_TYPES, SHIFT
from assumptions.ranges import Range
from assumptions.sections import Section
from assumptions.tables import TableSource

ErrorKind = Literal["relative", "absolute"]


def _known_quote(name: str) -> str:
    if name not in QUOTE_TYPES:
        raise InputError("", f"{name!r} is not a type of quote", suggest(name, QUOTE_TYPES))
    return name


class CalibrationSettings(Section):
    """`shift` goes with Black volatilities that have no shift of their own in the file."""

    swaptions: TableSource | None = None
    caps: TableSource | None = None
    equity_calls: TableSource | None = None
    property_calls: TableSource | None = None
    quote: Annotated[str, AfterValidator(_known_quote)] | None = None
    shift: Annotated[float, SHIFT] | None = None
    cap_period: Annotated[float, Range(0.08, 1)] = 0.5
    error: ErrorKind = "relative"
    feller: bool = False
    index_volatility: Literal["term", "constant"] = "term"
