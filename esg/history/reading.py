"""The histories that a user gives, checked and read over one window of dates."""

from __future__ import annotations

from collections.abc import Mapping
from datetime import date

from assumptions.support.errors import InputError
from assumptions.support.ranges import INCOME_RATE, SHARE, Range
from esg.history.estimates import Histories, with_income
from esg.history.files import Hints
from esg.history.series import Window, read_index, read_rate

# The price of risk rests on the curve's slope at the origin, which longer rates do not show.
TENOR = Range(0, 2, above_low=True)
SHIFT = Range(0, 0.1, fraction=True)


def window_of(start: date | str | None, end: date | str | None, skip_gaps: bool) -> Window:
    window = Window(_day(start, "--from"), _day(end, "--to"), skip_gaps)
    if window.start and window.end and window.start >= window.end:
        raise InputError.of("--from", "history.empty_window", start=window.start, end=window.end)
    return window


def read_histories(
    indices: Mapping[str, tuple[object, float]],
    short: tuple[object, float],
    long: tuple[object, float],
    window: Window,
    hints: Hints,
    *,
    shift: float,
    equity_weight: float,
    jumps: bool,
) -> Histories:
    """Each index comes with its income yield, and each rate with its tenor. None is no history."""
    (short_rate, short_tenor), (long_rate, long_tenor) = short, long
    given = {name: pair for name, pair in indices.items() if pair[0] is not None}
    if long_rate is not None and short_rate is None:
        raise InputError.of("long_rate", "history.one_rate")
    if not given and short_rate is None:
        raise InputError.of("estimate", "history.none_given")
    tenor_gap = TENOR.check(long_tenor, "long_tenor") - TENOR.check(short_tenor, "short_tenor")
    if long_rate is not None and tenor_gap <= 0:
        raise InputError.of("long_tenor", "history.tenors_swapped")
    total_returns = {
        name: with_income(
            read_index(history, name, window, hints), INCOME_RATE.check(income, f"{name}_yield")
        )
        for name, (history, income) in given.items()
    }
    first, second = (
        None if history is None else read_rate(history, name, window, tenor, hints)
        for name, (history, tenor) in (("short_rate", short), ("long_rate", long))
    )
    weight, shift = SHARE.check(equity_weight, "equity_weight"), SHIFT.check(shift, "shift")
    return Histories(total_returns, first, second, tenor_gap, shift, weight, jumps)


def _day(given: date | str | None, place: str) -> date | None:
    try:
        return None if given is None else date.fromisoformat(str(given)[:10])
    except ValueError:
        raise InputError.of(place, "history.not_a_date", given=given) from None
