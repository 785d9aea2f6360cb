"""The `[inflation]` section, and the break-even curve that it names."""

from __future__ import annotations

from numbers import Real
from typing import Annotated, Any, Literal

import numpy as np
from pydantic import PlainValidator, ValidationInfo

from assumptions.quotes import Term
from assumptions.support.notices import Notice
from assumptions.support.ranges import WHOLE_TERM, Range
from assumptions.support.sections import Section
from assumptions.tables import Number, TableSource, read_table
from esg.scenarios.credit_paths import FORWARD_YEARS
from esg.scenarios.inflation_paths import InflationForward

INFLATION_RATE = Range(-0.05, 0.15, fraction=True)
VOLATILITY = Range(0, 0.1, fraction=True)
COLUMNS = (
    Term("maturity", WHOLE_TERM, required=True, aliases=("tenor", "term")),
    Number("rate", INFLATION_RATE, required=True, aliases=("break_even", "point mort", "taux")),
)
"""
maturity: Forward inflation is level between two maturities.
rate: The zero-coupon inflation swap rate, annually compounded.
"""


def _rate_or_table(given: Any, info: ValidationInfo) -> float | TableSource:
    if isinstance(given, Real):
        return INFLATION_RATE.check(given)
    return TableSource.of(given, info.context, "inflation.break_evens")


class InflationSettings(Section):
    """The `[inflation]` section."""

    model: Literal["jarrow-yildirim"] = "jarrow-yildirim"
    """The model of real rates and of the price index."""
    break_evens: Annotated[float | TableSource, PlainValidator(_rate_or_table)]
    """Zero-coupon inflation swap rates, annually compounded: one rate, or a table."""
    long_run_rate: Annotated[float, INFLATION_RATE] | None = None
    """Forward inflation after the last maturity. If absent, the last forward rate."""
    volatility: Annotated[float, VOLATILITY]
    """Of the price index."""
    real_rate_volatility: Annotated[float, VOLATILITY]
    """Of the real short rate, in units of rate."""
    real_mean_reversion: Annotated[float, Range(0, 3, fraction=True)]
    """The speed of the real short rate, a year."""


def read_break_evens(settings: InflationSettings) -> tuple[InflationForward, list[Notice]]:
    """Forward inflation is level between two maturities, and `long_run_rate` after the last."""
    years, given = np.arange(FORWARD_YEARS + 1.0), settings.break_evens
    if not isinstance(given, TableSource):
        unused = (
            [] if settings.long_run_rate is None else [Notice("credit.unused_long_run_inflation")]
        )
        return InflationForward((1 + given) ** years), unused
    table = read_table(given, COLUMNS)
    table.refuse_repeats("maturity")
    order = np.argsort(table["maturity"])
    times = np.append(0.0, table["maturity"][order])
    logs = times * np.append(0.0, np.log1p(table["rate"][order]))
    after = settings.long_run_rate
    slope = (np.diff(logs) / np.diff(times))[-1] if after is None else np.log1p(after)
    index = np.exp(np.interp(years, times, logs) + slope * np.maximum(years - times[-1], 0))
    return InflationForward(index), list(table.warnings)
