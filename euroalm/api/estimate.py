"""Real-world parameters from history files."""

from __future__ import annotations

from datetime import date

from esg.history.estimates import Estimates, estimate_parameters
from esg.history.reading import read_histories, window_of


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
    histories = read_histories(
        {"equity": (equity, equity_yield), "property": (property, property_yield)},
        (short_rate, short_tenor),
        (long_rate, long_tenor),
        window_of(start, end, skip_gaps),
        shift=shift,
        equity_weight=equity_weight,
        jumps=jumps,
    )
    return estimate_parameters(histories)
