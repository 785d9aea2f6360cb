"""The curve, the fit to quotes, the scenarios and their tests."""

from __future__ import annotations

import math
import re
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, LogLocator, NullLocator

from assumptions.support.arrays import Floats
from assumptions.support.errors import InputError, suggest
from esg.calibration.results import Calibration
from esg.scenarios.paths import INDICES
from esg.validation.bands import BandOutcome
from esg.validation.suite import Validation
from reports.document.figures.panel import (
    BLUE,
    NAVY,
    PALE,
    RED,
    Numbers,
    at_least,
    in_percent,
    line,
    over_years,
    panel,
)
from reports.document.series import CurvePoints, Fan
from reports.figure_style import GREY
from reports.wording.language import Language
from reports.wording.messages import worded

_MOST_TICKS = 30


def curve(points: CurvePoints, lang: str = "en") -> Figure:
    say = Language(lang)
    with panel(say("chart.curve.title"), say) as (figure, axes):
        line(axes, points.maturity, points.spot_rate, say("spot_rate"), NAVY)
        line(axes, points.maturity, points.forward_rate, say("forward_rate"), RED, "--")
        over_years(axes, say, points.maturity, "maturity")
        in_percent(axes.yaxis, say)
        at_least(axes, 0.01)
    return figure


def calibration_fit(calibration: Calibration, index: str | None = None, lang: str = "en") -> Figure:
    """Market against model volatilities: of the options on rates, or of an index's calls."""
    say, rows = Language(lang), _quotes(calibration, index)
    keys = (
        ("implied_vol", "model_implied_vol") if index else ("market_normal_vol", "model_normal_vol")
    )
    title = _fit_title("calibration_fit", index, say)
    with panel(title, say) as (figure, axes):
        market, model = (np.array([row[key] for row in rows]) for key in keys)
        places, size = np.arange(len(rows)), 5 if len(rows) <= 2 * _MOST_TICKS else 2.5
        axes.vlines(places, market, model, color="#bbbbbb", linewidth=0.8)
        axes.plot(places, market, "o", color=NAVY, mfc="white", ms=size, label=say("market_side"))
        axes.plot(places, model, "D", color=RED, ms=0.65 * size, label=say("model"))
        axes.yaxis.set_major_formatter(Numbers(say, 0.01, "%") if index else Numbers(say, 1e-4))
        at_least(axes, 0.001)
        _name_quotes(axes, rows, say)
    return figure


def calibration_errors(
    calibration: Calibration, index: str | None = None, lang: str = "en"
) -> Figure:
    """The model's price over the market's, less 1, quote by quote."""
    say, rows = Language(lang), _quotes(calibration, index)
    with panel(_fit_title("calibration_errors", index, say), say) as (figure, axes):
        axes.bar(range(len(rows)), [row["relative_error"] for row in rows], 0.7, color=BLUE)
        axes.axhline(0, color=GREY, linewidth=0.8)
        in_percent(axes.yaxis, say)
        at_least(axes, 0.01)
        _name_quotes(axes, rows, say)
    return figure


def _fit_title(chart: str, index: str | None, say: Language) -> str:
    return (
        say(f"chart.{chart}_index.title", name=say.name(index))
        if index
        else say(f"chart.{chart}.title")
    )


def _quotes(calibration: Calibration, index: str | None) -> Sequence[Mapping[str, Any]]:
    if index is None and not calibration.quotes:
        raise InputError("index", "the study has no quotes on rates", "Name an index.")
    return calibration.rows() if index is None else chosen(calibration.indices, index).rows()


def _name_quotes(axes: Axes, rows: Sequence[Mapping[str, Any]], say: Language) -> None:
    expiries = {row["expiry"] for row in rows}
    has_smile = "forward_strike" in rows[0] and len(expiries) < len(rows)

    def name(row: Mapping[str, Any]) -> str:
        if has_smile:
            return f"{say.number(row['expiry'], 'g')} · {say.number(row['forward_strike'], '.0%')}"
        terms = ["expiry", "tenor"] if row.get("kind") == "swaption" else ["maturity"]
        return "\xd7".join(say.number(row.get(term, row["expiry"]), ".3g") for term in terms)

    names, step = list(map(name, rows)), math.ceil(len(rows) / _MOST_TICKS)
    is_crowded = sum(len(each) + 1 for each in names[::step]) > 45
    axes.set_xticks(range(0, len(rows), step), names[::step], rotation=90 * is_crowded, size=7.5)
    swaptions = any(row.get("kind") == "swaption" for row in rows)
    axes.set_xlabel(
        say("expiry_by_tenor" if swaptions else "expiry_and_strike" if has_smile else "maturity")
    )


def chosen(known: Mapping[str, Any], name: str) -> Any:
    if name not in known:
        raise InputError("name", f"{name!r} is not among the results", suggest(name, known))
    return known[name]


def fan_name(name: str, found: Fan, say: Language) -> str:
    return (
        say(f"fan.{name}", tenor=found.tenor, rating=found.rating)
        if found.tenor
        else say.name(name)
    )


def fan(fans: Mapping[str, Fan], name: str, lang: str = "en") -> Figure:
    say, found = Language(lang), chosen(fans, name)
    years = np.arange(len(found.mean), dtype=float)
    title = fan_name(name, found, say)
    with panel(say("fan.index", name=title) if name in INDICES else title, say) as (figure, axes):
        draw_fan(axes, years, found.percentiles, say)
        line(axes, years, found.forward, say("forward_path"), RED, "--")
        over_years(axes, say, years)
        if found.tenor:
            in_percent(axes.yaxis, say)
            at_least(axes, 0.01)
        elif name != "deflator" and found.percentiles.max() > 20 * found.percentiles.min() > 0:
            axes.set_yscale("log")
            axes.set_ylabel(say("log_scale"))
            axes.yaxis.set_major_locator(LogLocator(subs=(1, 3)))
            axes.yaxis.set_minor_locator(NullLocator())
            axes.yaxis.set_major_formatter(FuncFormatter(lambda y, _: say.number(y, ",g")))
    return figure


def draw_fan(axes: Axes, years: Floats, percentiles: Floats, say: Language) -> None:
    if len(years) == 1:
        years, percentiles = years + np.array([-0.2, 0.2]), percentiles.repeat(2, axis=0)
    lowest, low, median, high, highest = percentiles.T
    axes.fill_between(years, lowest, highest, color=PALE, linewidth=0, label=say("fan.outer"))
    axes.fill_between(years, low, high, color="#7fb5da", linewidth=0, label=say("fan.inner"))
    line(axes, years, median, say("median"), NAVY)


def yearly_tests(validation: Validation) -> dict[str, BandOutcome]:
    """The tests that have a point for each year."""
    return {
        test.name: test
        for test in validation.tests
        if test.points and all(re.fullmatch(r"year \d+", point.label) for point in test.points)
    }


def martingale(validation: Validation, name: str = "deflator", lang: str = "en") -> Figure:
    """One test's mean, year by year, inside its band."""
    say, points = Language(lang), chosen(yearly_tests(validation), name).points
    years = np.array([float(point.label.split()[1]) for point in points])
    expected, measured, low, high, trusted, inside = (
        np.array([getattr(point, key) for point in points])
        for key in ("expected", "measured", "low", "high", "trusted", "inside")
    )
    with panel(capitalised(worded(name, say)), say, 2.2) as (figure, axes):
        band: dict[str, Any] = {"color": PALE, "label": say("accepted_band"), "linewidth": 0}
        axes.fill_between(years, low, high, where=trusted.tolist(), **band)
        alone = trusted & ~np.append(trusted[1:], False) & ~np.append(False, trusted[:-1])
        axes.vlines(years[alone], low[alone], high[alone], color=PALE, linewidth=4)
        axes.plot(years[alone], measured[alone], ".", color=NAVY)
        axes.plot(years, expected, color=GREY, linewidth=0.8)
        if not trusted.all():
            axes.plot(years, measured, ":", color=GREY, label=say("not_tested"))
        line(axes, years, np.where(trusted, measured, np.nan), say("mean"), NAVY)
        if (failed := trusted & ~inside).any():
            axes.plot(years[failed], measured[failed], "x", color=RED, label=say("outside_band"))
        over_years(axes, say, years)
        at_least(axes, 0.004)
    return figure


def capitalised(text: str) -> str:
    return text[:1].upper() + text[1:]
