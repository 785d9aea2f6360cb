"""Whether the scenarios' volatilities are near enough to the market's.

The criteria are those of the Institut des actuaires' note (5.4.4.2): a limit on the mean relative
error, and one on the largest. Each is widened by the sampling error.
"""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np

from assumptions.support.notices import Notice
from esg.curves.curve import Curve
from esg.generator.provenance import Provenance
from esg.scenarios.names import series_name
from esg.scenarios.paths import INDICES
from esg.validation.bands import ROUNDING, BandOutcome, Point
from esg.validation.checks.repricing import Repriced
from esg.validation.market.options import Volatility
from esg.validation.validation_settings import ValidationSettings

# Shorter options count in the mean alone: the note would not reject a set for one of them.
LONG_EXPIRY = 5
MISSED, NOT_COMPARED = "validation.market_missed", "validation.market_not_tested"


def market_tests(options: Sequence[Volatility], settings: ValidationSettings) -> list[BandOutcome]:
    """One for each kind of option. Its points are the mean error, then each long option's."""
    found, limits = [], settings.tolerances
    for kind in dict.fromkeys(option.kind for option in options if option.tested):
        tested = [option for option in options if option.tested and option.kind == kind]
        rows = [(abs(each.error), _relative_error(each), _allowance(each)) for each in tested]
        error, noise, allowance = np.average(rows, 0, [each.weight for each in tested]).tolist()
        label = Notice("validation.point.mean_error", count=len(tested))
        points = [_point(label, error, noise, limits.mean + allowance)]
        points += [
            _point(each.name, each.error, _relative_error(each), limits.worst + _allowance(each))
            for each in tested
            if each.expiry >= LONG_EXPIRY
        ]
        name = Notice("validation.name.against_market", options=_kind_name(kind))
        found.append(BandOutcome(name, tuple(points)))
    return found


def _point(label: Notice, error: float, noise: float, limit: float) -> Point:
    return Point(label, 0.0, error, noise, -limit - ROUNDING, limit + ROUNDING, True)


def _relative_error(option: Volatility) -> float:
    return option.standard_error / option.market


def _allowance(option: Volatility) -> float:
    """How much of the gap to the market sampling error could explain."""
    edge = option.high if option.simulated < option.market else option.low
    return abs(edge - option.simulated) / option.market


def _kind_name(kind: str) -> Notice:
    if kind in INDICES:
        return Notice("validation.name.calls", index=series_name(kind))
    return Notice(f"validation.name.{kind}")


def warnings(
    tests: Sequence[BandOutcome], options: Sequence[Volatility], claims: Provenance, decides: bool
) -> list[Notice]:
    """Each miss, with its size. Another generator's set also warns if no quote tested it."""
    found, kinds = [], dict.fromkeys(option.kind for option in options if option.tested)
    for kind, test in zip(kinds, tests, strict=True):
        if not test.passed:
            tested = [option for option in options if option.tested and option.kind == kind]
            long = [option for option in tested if option.expiry >= LONG_EXPIRY]
            worst = max(long or tested, key=lambda option: abs(option.error))
            scale = 1e4 if worst.is_of_rates else 100
            found.append(
                Notice(
                    MISSED,
                    options=_kind_name(kind),
                    mean=test.points[0].measured,
                    worst=worst.name,
                    simulated=scale * worst.simulated,
                    market=scale * worst.market,
                    unit=Notice(
                        "validation.unit.bp" if worst.is_of_rates else "validation.unit.pct"
                    ),
                    outcome=Notice("validation.miss_fails" if decides else "validation.miss_warns"),
                )
            )
    if not tests and not claims.models and any(option.simulated > 0 for option in options):
        found.append(Notice(NOT_COMPARED))
    return found


def untested(options: Sequence[Volatility], claims: Provenance, correlated: bool) -> list[Notice]:
    found = []
    for kind in dict.fromkeys(option.kind for option in options):
        own = [option for option in options if option.kind == kind]
        quoted = [option for option in own if option.is_quoted]
        if left := sum(not option.tested for option in quoted):
            figures = {"options": _kind_name(kind), "count": left, "all": len(quoted)}
            found.append(Notice("validation.untested.quotes", **figures))
        elif not quoted and any(option.simulated > 0 for option in own):
            series = series_name(kind if kind in INDICES else "rates")
            found.append(Notice("validation.untested.volatility", series=series))
    if correlated and not claims.correlations:
        found.append(Notice("validation.untested.correlations"))
    return found


def too_noisy(
    tests: Sequence[BandOutcome], options: Sequence[Volatility], settings: ValidationSettings
) -> list[Notice]:
    """Tests that passed, but whose sampling error is larger than the tolerance itself."""
    kinds = dict.fromkeys(option.kind for option in options if option.tested)
    return [
        Notice("validation.untested.noisy", options=_kind_name(kind), limit=test.points[0].high)
        for kind, test in zip(kinds, tests, strict=True)
        if test.passed and test.points[0].high > 2 * settings.tolerances.mean
    ]


def as_repriced(options: Sequence[Volatility], curve: Curve) -> list[Repriced]:
    """The quotes on rates, for scenarios that bring no model's prices."""
    return [
        Repriced(
            each.instrument,
            each.instrument.forward(curve),
            each.market,
            math.nan,
            each.simulated,
            each.low,
            each.high,
        )
        for each in options
        if each.instrument and each.is_quoted and each.instrument.maturity <= curve.last_maturity
    ]
