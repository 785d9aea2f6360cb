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
    """The `[calibration]` section: the quotes, and how the models are fitted to them."""

    swaptions: TableSource | None = None
    """Quotes of swaptions. With caps too, one fit takes them all."""
    caps: TableSource | None = None
    """Quotes of caps and floors."""
    equity_calls: TableSource | None = None
    """Implied volatilities of calls on the equity index."""
    property_calls: TableSource | None = None
    """The same for property."""
    quote: Annotated[str, AfterValidator(known_quote)] | None = None
    """The type of quote, such as `normal_vol_bp`, where the table names none or several."""
    shift: Annotated[float, SHIFT] | None = None
    """The shift of Black volatilities that have no `shift` column. It is not the model's."""
    cap_period: Annotated[float, Range(0.08, 1)] = 0.5
    """The years between a cap's fixings, where the table has no `index_tenor`."""
    error: ErrorKind = "relative"
    """Which errors are squared: in price, or in volatility, which is recommended."""
    feller: bool = False
    """Hold each square-root factor of rates to Feller's condition, 2 k theta >= sigma^2."""
    rate_volatility: Literal["term", "constant"] = "constant"
    """`"term"` gives `hull-white` a volatility from each quoted expiry to the next."""
    index_volatility: Literal["term", "constant"] = "term"
    """`"term"` does the same for a `black-scholes` index."""
    weights: Literal["given", "fund"] = "given"
    """`"fund"` multiplies each quote's `weight` by the fund's sensitivity to it."""
    average_over: Annotated[Period, PlainValidator(_period)] | None = None
    """Two dates, such as `[2025-12-01, 2025-12-31]`, between which quotes are averaged."""
    max_negative_share: Annotated[float, Range(0.001, 1, fraction=True)] | None = None
    """The largest share of one-year rates below 0 that the fit may give."""

    @property
    def has_rate_quotes(self) -> bool:
        return bool(self.swaptions or self.caps)

    def calls_on(self, index: str) -> TableSource | None:
        return getattr(self, f"{index}_calls")
