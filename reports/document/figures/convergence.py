"""The best estimate and the sampling leak, as scenarios are added."""

from __future__ import annotations

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from alm.valuation.results import Valuation
from assumptions.support.arrays import Floats
from reports.document.figures.panel import (
    NAVY,
    PALE,
    at_least,
    in_percent,
    in_unit,
    line,
    panel,
)
from reports.document.series import Z_95, convergence_of
from reports.figure_style import GREY
from reports.wording.language import AmountUnit, Language


def convergence(valuation: Valuation, lang: str = "en") -> Figure:
    """Draw the best estimate as scenarios are added, with and without control variates.

    Args:
        valuation: What `euroalm.value` returns.
        lang: "en" or "fr".

    Returns:
        A matplotlib figure.

    Example:
        >>> import euroalm
        >>> study = euroalm.load("demo", {"run.scenarios": 32, "horizon": 10})
        >>> euroalm.figures.convergence(euroalm.value(study)).get_suptitle()
        'Best estimate as scenarios are added (M€)'
    """
    say, unit, run = Language(lang), AmountUnit.of(valuation.assets), convergence_of(valuation)
    with panel(say("chart.convergence.title", unit=unit.symbol), say) as (figure, axes):
        _band(axes, run.scenarios, run.plain, run.plain_error, "#e3e5e8")
        _band(axes, run.scenarios, run.best_estimate, run.standard_error, "#9cc7e4")
        line(axes, run.scenarios, run.plain, say("plain"), GREY, "--")
        if valuation.estimator.control_count:
            line(axes, run.scenarios, run.best_estimate, say("with_controls"), NAVY)
        axes.set_xlabel(say("scenarios"))
        in_unit(axes.yaxis, say, unit)
        at_least(axes, 1e-4 * abs(valuation.best_estimate))
    return figure


def leakage(valuation: Valuation, lang: str = "en") -> Figure:
    """Draw the sampling leak as scenarios are added, with the band where it should stay.

    Args:
        valuation: What `euroalm.value` returns.
        lang: "en" or "fr".

    Returns:
        A matplotlib figure.

    Example:
        >>> import euroalm
        >>> study = euroalm.load("demo", {"run.scenarios": 32, "horizon": 10})
        >>> euroalm.figures.leakage(euroalm.value(study)).get_suptitle()
        'Sampling leak, share of assets'
    """
    say, run = Language(lang), convergence_of(valuation)
    with panel(say("chart.leakage.title"), say) as (figure, axes):
        _band(axes, run.scenarios, 0, run.sampling_leak_error, PALE, say("interval"))
        axes.axhline(0, color=GREY, linewidth=0.8)
        line(axes, run.scenarios, run.sampling_leak, say("sampling_leak"), NAVY)
        axes.set_xlabel(say("scenarios"))
        in_percent(axes.yaxis, say)
        at_least(axes, 1e-4)
    return figure


def _band(
    axes: Axes, x: Floats, centre: Floats | float, error: Floats, colour: str, label: str = ""
) -> None:
    low, high = centre - Z_95 * error, centre + Z_95 * error
    axes.fill_between(x, low, high, color=colour, linewidth=0, label=label)
    axes.margins(x=0)
