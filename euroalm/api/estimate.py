"""Real-world parameters from history files."""

from __future__ import annotations

from datetime import date

from esg.history.estimates import Estimates, estimate_parameters
from esg.history.files import Hints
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
    date_column: str | None = None,
    date_order: str | None = None,
    rate_unit: str | None = None,
) -> Estimates:
    """Estimate real-world parameters from histories, each with its standard error.

    A history is a file as it was downloaded, "FILE:COLUMN", a frame, or a dictionary of a table's
    keys, such as `file` and `where`. Its dates have a regular step.
    Give at least one index or the short rate.

    Args:
        equity, property: The history of each index's level.
        short_rate: The history of a short rate.
        long_rate: That of a longer rate, whose gap to the short one gives the price of rate risk.
        start, end: The first and last dates to use; by default, all.
        short_tenor, long_tenor: The tenor of each rate, in years, up to 2.
        equity_yield, property_yield: The yearly income that a price index leaves out.
        equity_weight: Equity's share of the mix with property whose excess return is estimated.
        shift: Added to the short rate for CIR, which needs it above 0.
        skip_gaps: Leave out the changes across missing dates, in place of refusing the history.
        jumps: Also fit Merton's model to each index.
        date_column: The header of the dates, where several columns hold some.
        date_order: "day-first" or "month-first", where the dates do not show it.
        rate_unit: "fraction", "percent" or "bp", for both rates.

    Returns:
        `Estimates`, whose `study_lines` can be pasted into a study.

    Example:
        An invented index whose logarithm moves up and down by 5% a month: 5% x sqrt(12) a year.

        >>> import euroalm, numpy as np, pandas as pd
        >>> dates = pd.date_range("2000-01-01", periods=241, freq="MS")
        >>> history = pd.DataFrame({"date": dates, "level": np.exp(np.arange(241) % 2 * 0.05)})
        >>> round(euroalm.estimate(equity=history).parameters["equity.volatility"].value, 2)
        0.17
    """
    histories = read_histories(
        {"equity": (equity, equity_yield), "property": (property, property_yield)},
        (short_rate, short_tenor),
        (long_rate, long_tenor),
        window_of(start, end, skip_gaps),
        Hints(date_column, date_order, rate_unit),
        shift=shift,
        equity_weight=equity_weight,
        jumps=jumps,
    )
    return estimate_parameters(histories)
