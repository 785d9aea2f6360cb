"""Real-world parameters from history files."""

from __future__ import annotations

from datetime import date

from assumptions.support.errors import InputError
from assumptions.support.ranges import INCOME_RATE, SHARE, Range
from esg.history.estimates import Estimates, Histories, estimate_parameters, with_income
from esg.history.series import Window, read_index, read_rate

# The price of risk rests on the curve's slope at the origin, which longer rates do not show.
TENOR = Range(0, 2, above_low=True)
SHIFT = Range(0, 0.1, fraction=True)


def estimate(
    *,
    equity: object = None,
    property: object = None,
    short_rate: object = None,
    long_rate: object = None,
    start: date | str | None = None,
    end: date | str | None = None,
    short_tenor: float = 0.25,
    long_tenor: float = 1.0,
    equity_yield: float = 0.0,
    property_yield: float = 0.0,
    equity_weight: float = 0.67,
    shift: float = 0.0,
    skip_gaps: bool = False,
    jumps: bool = False,
) -> Estimates:
    """Estimate what the given histories allow, each figure with its standard error.

    A history is a CSV file, "FILE:COLUMN" or a frame, with a `date` column. Tenors are in years.
    A yield is the income that a price index leaves out. `shift` is added to the rate for CIR.
    With `jumps`, Merton's model is also fitted to each index.
    """
    if long_rate is not None and short_rate is None:
        raise InputError("long_rate", "a slope needs two rates", "Give --short-rate too.")
    if equity is None and property is None and short_rate is None:
        raise InputError(
            "estimate", "no history is given", "Give --equity, --property or --short-rate."
        )
    window = Window(_day(start, "--from"), _day(end, "--to"), skip_gaps)
    if window.start and window.end and window.start >= window.end:
        raise InputError("--from", f"{window.start} is not before {window.end}", "Swap the dates.")
    tenor_gap = TENOR.check(long_tenor, "long_tenor") - TENOR.check(short_tenor, "short_tenor")
    if long_rate is not None and tenor_gap <= 0:
        raise InputError(
            "long_tenor", "it is not above short_tenor", "Give each rate's tenor in years."
        )
    given = {"equity": (equity, equity_yield), "property": (property, property_yield)}
    indices = {
        name: with_income(
            read_index(history, name, window), INCOME_RATE.check(income, f"{name}_yield")
        )
        for name, (history, income) in given.items()
        if history is not None
    }
    rates = {"short_rate": (short_rate, short_tenor), "long_rate": (long_rate, long_tenor)}
    short, long = (
        None if history is None else read_rate(history, name, window, tenor)
        for name, (history, tenor) in rates.items()
    )
    weight = SHARE.check(equity_weight, "equity_weight")
    return estimate_parameters(
        Histories(indices, short, long, tenor_gap, SHIFT.check(shift, "shift"), weight, jumps)
    )


def _day(given: date | str | None, place: str) -> date | None:
    try:
        return None if given is None else date.fromisoformat(str(given)[:10])
    except ValueError:
        raise InputError(place, f"{given!r} is not a date", "Write it as 2025-12-31.") from None
