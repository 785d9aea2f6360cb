"""The note's comparisons of its generators' scenarios: sections 6.2.1 to 6.5.1."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import NamedTuple

import numpy as np
from scipy import special

from assumptions.support.arrays import Floats
from esg.sampling.estimator import Estimate
from esg.scenarios.paths import Scenarios
from esg.validation.bands import BandOutcome
from esg.validation.checks.repricing import Repriced
from esg.validation.suite import Validation
from euroalm.api.calibrate import calibrate
from euroalm.api.validate import validate
from euroalm.reproduction.esg_note.generators import (
    DESCRIPTION,
    GENERATORS,
    NOTE_GENERATORS,
    SMILE,
    SMILE_TERMS,
    study_with,
)
from euroalm.reproduction.sampling import Effort, fan, observed
from reports.papers.results import ChartSeries, Panel, PaperChart, PaperTable
from reports.papers.rows import PaperUnit, alone, read_printed, stated

_MARTINGALES = ("deflator", "equity", "10-year zero-coupon")
_PERCENT, _BASIS_POINTS = PaperUnit(2, "%"), PaperUnit(1, " bp")
_QUOTED_SMILE = np.array([read_printed(each)[0] for each in SMILE.values()])


class Seen(NamedTuple):
    """One generator's tests, its one-year rates, and its equity calls as Black volatilities."""

    validation: Validation
    fit_errors: Floats
    rates: Floats
    call_volatilities: Floats
    quoted_calls: tuple[Floats, Floats]

    def test(self, name: str) -> BandOutcome:
        return next(test for test in self.validation.tests if test.name == name)

    def swaptions(self, tenor: float) -> list[Repriced]:
        quotes = self.validation.quotes
        return [q for q in quotes if q.instrument.tenor == tenor and _offset(q) == 0]

    @property
    def smile(self) -> Floats:
        """By the model's formula, at the strikes of `SMILE`."""
        quotes = self.validation.quotes
        found = {(q.instrument.expiry, q.instrument.tenor, _offset(q)): q.model for q in quotes}
        return np.array([found[*SMILE_TERMS, offset] for offset in SMILE])


def _offset(quote: Repriced) -> float:
    return round(quote.instrument.strike - quote.forward, 6)


def _see(name: str, effort: Effort) -> Seen:
    effort.tell(name)
    study = study_with(GENERATORS[name], effort)
    fit, source, horizon = calibrate(study), study.source, study.settings.horizon
    market = np.array([quote.price for quote in fit.quotes])
    at_money = [
        np.isclose(q.instrument.strike, q.instrument.forward(study.curve)) for q in fit.quotes
    ]
    years = np.arange(horizon + 1)
    strikes = 1 / study.curve.discount(years)

    def rate_and_put(paths: Scenarios) -> Floats:
        # At the forward a put is worth a call, and its payoff is bounded.
        puts = paths.deflator * np.maximum(strikes - paths.indices["equity"], 0)
        return np.stack([1 / paths.zero_coupon[..., 1] - 1, puts], axis=1)

    rates, puts = observed(source, horizon, 1, rate_and_put).swapaxes(0, 1)
    implied = 2 * special.ndtri((1 + puts.mean(axis=0)[1:]) / 2) / np.sqrt(years[1:])
    calls = fit.indices["equity"].calls
    errors = np.abs(fit.model_prices / market - 1)[at_money]
    return Seen(
        validate(study, leaks=False), errors, rates, implied, (calls.expiries, calls.implied)
    )


def _by_generator(
    caption: str,
    seen: Mapping[str, Seen],
    x_label: str,
    draw: Callable[[Seen], list[ChartSeries]],
    percent: str = "y",
) -> PaperChart:
    """A panel for each generator, as so many lines in one could not be told apart."""
    panels = [Panel(name, x_label, "", draw(each), percent) for name, each in seen.items()]
    return PaperChart(caption, panels, shared_axes=True)


def _fits(seen: Mapping[str, Seen]) -> PaperTable:
    rows = [
        alone(f"{name}: {measure} error", error, PaperUnit(1, "%"))
        for name, each in seen.items()
        for measure, error in [("mean", each.fit_errors.mean()), ("worst", each.fit_errors.max())]
    ]
    note = f"{DESCRIPTION} Errors are relative, on the prices of all swaptions at the money."
    caption = "6.5.1. The one-year rate: its median, and the band from 10% to 90%."
    chart = _by_generator(caption, seen, "Year", lambda each: [fan("", each.rates, 0.1)])
    return PaperTable("6.2, the generators and their fit", rows, note, [chart], grid=True)


def _widest_gap(test: BandOutcome) -> Estimate:
    worst = max(test.points, key=lambda point: abs(point.measured - 1))
    return Estimate(abs(worst.measured - 1), worst.standard_error)


def _martingales(seen: Mapping[str, Seen]) -> PaperTable:
    rows = [
        alone(f"{name}: {kind}", _widest_gap(each.test(kind)), _PERCENT)
        for name, each in seen.items()
        for kind in _MARTINGALES
    ]
    charts = []
    for number, kind in enumerate(_MARTINGALES, 1):

        def gaps(each: Seen, kind: str = kind) -> list[ChartSeries]:
            points = np.array([(p.measured, p.low, p.high) for p in each.test(kind).points]) - 1
            years = np.arange(1, len(points) + 1)
            return [ChartSeries("", years, points[:, 0], band=(points[:, 1], points[:, 2]))]

        caption = f"6.3.{number}. The {kind} test: the gap to today's price, and its accepted band."
        charts.append(_by_generator(caption, seen, "Year", gaps))
    note = (
        "The widest gap, over all years, between a mean deflated price and today's. The bands and "
        "errors are those of euroalm validate, which does not test a late year that is too "
        "skewed for its band. The note gives graphs only."
    )
    return PaperTable("6.3, martingale tests", rows, note, charts, grid=True)


def _repricing(seen: Mapping[str, Seen]) -> PaperTable:
    def calls(each: Seen) -> list[ChartSeries]:
        years = np.arange(1, len(each.call_volatilities) + 1)
        quoted = ChartSeries("Quoted", *each.quoted_calls, "reference points")
        return [ChartSeries("Simulated", years, each.call_volatilities), quoted]

    def swaptions(each: Seen) -> list[ChartSeries]:
        expiries, market, simulated = np.array(
            [(q.instrument.expiry, q.market, q.simulated) for q in each.swaptions(10)]
        ).T
        quoted = ChartSeries("Quoted", expiries, market / _BASIS_POINTS.scale, "reference points")
        return [ChartSeries("Simulated", expiries, simulated / _BASIS_POINTS.scale), quoted]

    rows = []
    for name, each in seen.items():
        gaps = [abs(quote.model - quote.market) for quote in each.swaptions(10)]
        rows.append(alone(f"{name}: mean gap", float(np.mean(gaps)), _BASIS_POINTS))
        rows.append(alone(f"{name}: widest gap", max(gaps), _BASIS_POINTS))
    charts = [
        _by_generator("6.4. Volatilities of equity calls at the money.", seen, "Expiry", calls),
        _by_generator(
            "6.4.1. Normal volatilities at tenor 10, in bp.", seen, "Expiry", swaptions, ""
        ),
    ]
    note = (
        "The note gives graphs. Here they show options priced on the scenarios. The table has the "
        "gaps from each model's formula to the quotes, as normal volatilities at a tenor of 10."
    )
    return PaperTable("6.4, equity calls and swaptions", rows, note, charts, grid=True)


def _smiles(seen: Mapping[str, Seen]) -> PaperTable:
    offsets = list(SMILE)
    places = [f"{offset:+.0%}" if offset else "at the money" for offset in offsets]
    rows = [
        alone(f"{name}: {place}", volatility, _BASIS_POINTS)
        for name, each in seen.items()
        for place, volatility in zip(places, each.smile, strict=True)
    ]

    def smile(each: Seen) -> list[ChartSeries]:
        quoted = ChartSeries(
            "Quoted", offsets, _QUOTED_SMILE / _BASIS_POINTS.scale, "reference points"
        )
        return [ChartSeries("Model", offsets, each.smile / _BASIS_POINTS.scale), quoted]

    caption = "6.4.2. Normal volatilities at 5 years by 10, in bp."
    chart = _by_generator(caption, seen, "Strike less forward", smile, "x")
    note = f"By each model's formula. The quotes are {', '.join(SMILE.values())}."
    return PaperTable("6.4.2, the smile", rows, note, [chart], grid=True)


def _findings(seen: Mapping[str, Seen]) -> PaperTable:
    own = {name: each for name, each in seen.items() if name in NOTE_GENERATORS}
    rows, quoted = [], _QUOTED_SMILE[-1] - _QUOTED_SMILE[0]
    for kind in _MARTINGALES:
        tests = [each.test(kind) for each in own.values()]
        widest, passed = max(map(_widest_gap, tests)), all(test.passed for test in tests)
        rows.append(stated(f"All pass the {kind} test", widest, _PERCENT, passed))
    for name, each in own.items():
        slope, generator = each.smile[-1] - each.smile[0], GENERATORS[name]
        if generator.is_gaussian:
            finding, holds = "is flat", abs(slope) < 0.1 * quoted
        elif generator.fits_smile:
            finding, holds = "is near the quotes", abs(slope - quoted) < 0.5 * quoted
        else:
            finding, holds = "is too steep", slope > 1.5 * quoted
        rows.append(stated(f"{name}: the smile {finding}", slope, _BASIS_POINTS, holds))
    note = (
        "The note says these in words, and the limits are euroalm's. A test shows its widest gap. "
        "A smile shows the volatility at +2% less that at -2%, which is 20 bp in the quotes: flat "
        "is under 2 bp, near is from 10 to 30 bp, and too steep is more."
    )
    return PaperTable("6.3 and 6.4, what the note finds of its nine generators", rows, note)


def scenario_tests(effort: Effort) -> list[PaperTable]:
    seen = {name: _see(name, effort) for name in effort.some(list(GENERATORS))}
    return [table(seen) for table in (_fits, _martingales, _repricing, _smiles, _findings)]
