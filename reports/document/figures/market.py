"""The curve, the scenarios and their tests."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, LogLocator, NullLocator

from assumptions.support.arrays import Floats
from esg.scenarios.paths import INDICES
from esg.validation.bands import BandOutcome
from esg.validation.suite import Validation
from reports.document.figures.panel import (
    NAVY,
    PALE,
    RED,
    at_least,
    chosen,
    in_percent,
    line,
    over_years,
    panel,
)
from reports.document.series import CurvePoints, Fan
from reports.figure_style import GREY
from reports.wording.language import Language
from reports.wording.names import capitalised


def curve(points: CurvePoints, lang: str = "en") -> Figure:
    say = Language(lang)
    with panel(say("chart.curve.title"), say) as (figure, axes):
        line(axes, points.maturity, points.spot_rate, say("spot_rate"), NAVY)
        line(axes, points.maturity, points.forward_rate, say("forward_rate"), RED, "--")
        over_years(axes, say, points.maturity, "maturity")
        in_percent(axes.yaxis, say)
        at_least(axes, 0.01)
    return figure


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
    across, bands = years, percentiles
    if len(years) == 1:
        across, bands = years + np.array([-0.2, 0.2]), percentiles.repeat(2, axis=0)
    (lowest, low, _, high, highest), median = bands.T, percentiles[:, 2]
    axes.fill_between(across, lowest, highest, color=PALE, linewidth=0, label=say("fan.outer"))
    axes.fill_between(across, low, high, color="#7fb5da", linewidth=0, label=say("fan.inner"))
    line(axes, years, median, say("median"), NAVY)


def yearly_tests(validation: Validation) -> dict[str, BandOutcome]:
    """The tests that have a point for each year."""
    return {
        test.name: test
        for test in validation.tests
        if test.points and all(point.label.code == "common.year" for point in test.points)
    }


def martingale(validation: Validation, name: str = "deflator", lang: str = "en") -> Figure:
    """Draw one martingale test: the mean deflated price by year, and its accepted band.

    Args:
        validation: What `euroalm.validate` returns.
        name: A test that has a point for each year, such as "deflator" or "equity".
        lang: "en" or "fr".

    Returns:
        A matplotlib figure.

    Example:
        >>> import euroalm
        >>> study = euroalm.load("demo", {"run.scenarios": 32, "horizon": 10})
        >>> euroalm.figures.martingale(euroalm.validate(study), "equity").get_suptitle()
        'Equity'
    """
    say, test = Language(lang), chosen(yearly_tests(validation), name)
    points = test.points
    years = np.array([float(point.label.figures["year"]) for point in points])
    expected, measured, low, high, trusted, inside = (
        np.array([getattr(point, key) for point in points])
        for key in ("expected", "measured", "low", "high", "trusted", "inside")
    )
    with panel(capitalised(test.name, say), say, 2.2) as (figure, axes):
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
