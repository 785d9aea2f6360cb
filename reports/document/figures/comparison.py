"""P against Q."""

from __future__ import annotations

from itertools import cycle

import numpy as np
from matplotlib.figure import Figure

from alm.analysis.comparison import EXPECTED, Comparison, expected
from alm.analysis.comparison_outlook import EVENTS
from reports.document.figures.fund import years_in_force
from reports.document.figures.market import draw_fan
from reports.document.figures.panel import (
    GREEN,
    NAVY,
    ORANGE,
    RED,
    SKY,
    at_least,
    in_percent,
    in_unit,
    line,
    name_rows,
    over_years,
    panel,
    rows_height,
)
from reports.document.series import Z_95
from reports.figure_style import GREY
from reports.wording.language import AmountUnit, Language
from reports.wording.names import capitalised


def attribution(comparison: Comparison, lang: str = "en") -> Figure:
    """Draw each step from the value under Q to that under P, with its 95% interval.

    Args:
        comparison: What `euroalm.compare` returns.
        lang: "en" or "fr".

    Returns:
        A matplotlib figure.

    Example:
        >>> import euroalm
        >>> study = euroalm.load("demo", {"run.scenarios": 32, "horizon": 10})
        >>> euroalm.figures.attribution(euroalm.compare(study)).get_suptitle()
        'What moves the value from Q to P (M€)'
    """
    say, unit, steps = Language(lang), AmountUnit.of(comparison.q.assets), comparison.attribution
    rows = [(capitalised(step.name, say), step.change, step.standard_error) for step in steps]
    if len(rows) > 1:
        rows.append((say("gap"), comparison.gap, comparison.gap_standard_error))
    names, changes, errors = zip(*rows, strict=True)
    title = say("chart.attribution.title", unit=unit.symbol)
    with panel(title, say, rows_height(len(rows), 0.36)) as (figure, axes):
        locator = axes.xaxis.get_major_locator()
        name_rows(axes, names)
        axes.axvline(0, color=GREY, linewidth=0.8)
        reach = Z_95 * np.array(errors)
        axes.errorbar(changes, range(len(rows)), xerr=reach, fmt="o", color=NAVY, ms=6, capsize=4)
        axes.xaxis.set_major_locator(locator)
        axes.xaxis.grid(True)
        axes.margins(x=0.12)
        in_unit(axes.xaxis, say, unit)
    return figure


def flows_by_measure(comparison: Comparison, lang: str = "en") -> Figure:
    """Draw the mean flows under Q and under P: all of them, and the guaranteed ones.

    Args:
        comparison: What `euroalm.compare` returns.
        lang: "en" or "fr".

    Returns:
        A matplotlib figure.

    Example:
        >>> import euroalm
        >>> study = euroalm.load("demo", {"run.scenarios": 32, "horizon": 10})
        >>> euroalm.figures.flows_by_measure(euroalm.compare(study)).get_suptitle()
        'Expected flows under Q and P (M€)'
    """
    say, unit = Language(lang), AmountUnit.of(comparison.q.assets)
    with panel(say("chart.flows_by_measure.title", unit=unit.symbol), say) as (figure, axes):
        for side, colour, width in ((comparison.q, NAVY, 1.2), (comparison.p, ORANGE, 2.0)):
            means = expected(side)
            years = np.arange(1.0, len(means) + 1)
            for name, dashes in (("total_flow", "-"), ("guaranteed_flow", "--")):
                label = f"{say(name)}, {side.measure}"
                line(axes, years, means[:, EXPECTED.index(name)], label, colour, dashes)
                axes.lines[-1].set(linewidth=width, zorder=4 - width)
        over_years(axes, say, years)
        in_unit(axes.yaxis, say, unit)
    return figure


def credited_rate_fan(comparison: Comparison, lang: str = "en") -> Figure:
    """Draw the percentiles of the credited rate under P, by year.

    Args:
        comparison: What `euroalm.compare` returns.
        lang: "en" or "fr".

    Returns:
        A matplotlib figure.

    Example:
        >>> import euroalm
        >>> study = euroalm.load("demo", {"run.scenarios": 32, "horizon": 10})
        >>> euroalm.figures.credited_rate_fan(euroalm.compare(study)).get_suptitle()
        'Credited rate under P'
    """
    say, years = Language(lang), np.arange(1.0, years_in_force(comparison.p) + 1)
    with panel(say("chart.credited_rate_fan.title"), say) as (figure, axes):
        draw_fan(axes, years, comparison.outlook.fan[: len(years)], say)
        over_years(axes, say, years)
        in_percent(axes.yaxis, say)
        at_least(axes, 0.01)
    return figure


def strains(comparison: Comparison, lang: str = "en") -> Figure:
    """Draw the yearly chance under P of each strain on the fund, such as an empty PPB.

    Args:
        comparison: What `euroalm.compare` returns.
        lang: "en" or "fr".

    Returns:
        A matplotlib figure.

    Example:
        >>> import euroalm
        >>> study = euroalm.load("demo", {"run.scenarios": 32, "horizon": 10})
        >>> euroalm.figures.strains(euroalm.compare(study)).get_suptitle()
        'Chance of each strain under P'
    """
    say, years = Language(lang), np.arange(1.0, years_in_force(comparison.p) + 1)
    styles = cycle([(NAVY, "-"), (SKY, "-."), (RED, "--"), (GREEN, ":")])
    with panel(say("chart.strains.title"), say) as (figure, axes):
        for name, chances in zip(EVENTS, comparison.outlook.probabilities.T, strict=True):
            line(axes, years, chances[: len(years)], say.name(name), *next(styles))
        over_years(axes, say, years)
        axes.set_ylim(-0.02, 1.02)
        in_percent(axes.yaxis, say)
    return figure
