"""The SCR, from its sub-modules to its total."""

from __future__ import annotations

from collections.abc import Mapping

from matplotlib.figure import Figure

from alm.solvency.aggregation import LIFE, MARKET
from alm.solvency.results import Solvency
from reports.document.figures.panel import (
    NAVY,
    RED,
    SKY,
    brief,
    name_rows,
    paired_bars,
    panel,
    rows_height,
    write_beside,
)
from reports.figure_style import GREY
from reports.wording.language import AmountUnit, Language

MODULES = ("market", "default", "life")
SUB_MODULES = (*MARKET, *LIFE)


def scr_waterfall(solvency: Solvency, *others: Solvency, lang: str = "en") -> Figure:
    """Draw the steps from the gross modules to the SCR.

    Args:
        solvency: What `euroalm.scr` returns.
        others: Other such results. They are not drawn, but the scale would hold them too.
        lang: "en" or "fr".

    Returns:
        A matplotlib figure.

    Example:
        >>> import euroalm
        >>> study = euroalm.load("with-ho-lee", {"run.scenarios": 32, "horizon": 10})
        >>> euroalm.figures.scr_waterfall(euroalm.scr(study)).get_suptitle()
        'From modules to SCR, 2015 rules (M€)'
    """
    say, unit = Language(lang), AmountUnit.of(solvency.assets)
    modules = {f"module.{name}": solvency.modules[name].gross for name in MODULES}
    peak = max(sum(each.modules[name].gross for name in MODULES) for each in (solvency, *others))
    steps: dict[str, float | None] = {
        **modules,
        "diversification": solvency.bscr - sum(modules.values()),
        "short.bscr": None,
        "short.adjustment": solvency.adjustment,
        "short.deferred_tax_adjustment": solvency.deferred_tax_adjustment,
        "operational": solvency.operational,
        "scr": None,
    }
    totals, level = {"short.bscr": solvency.bscr, "scr": solvency.scr}, 0.0
    title = say("chart.scr_waterfall.title", rules=solvency.rules, unit=unit.symbol)
    with panel(title, say, rows_height(len(steps), 0.23)) as (figure, axes):
        for place, (key, step) in enumerate(steps.items()):
            start, amount = (0.0, totals[key]) if step is None else (level, step)
            colour = NAVY if step is None else SKY if amount >= 0 else RED
            axes.barh(place, amount, 0.68, start, color=colour)
            level = start + amount
            text = brief(amount, say, unit, "" if step is None else "+")
            write_beside(axes, text, max(start, level), place)
            if key != "scr":
                axes.vlines(level, place + 0.34, place + 0.66, color=GREY, linewidth=0.6)
        name_rows(axes, list(map(say, steps)))
        axes.set_xlim(0, 1.2 * max(peak, solvency.scr) or 1)
    return figure


def scr_modules(by_rules: Mapping[str, Solvency], net: bool = True, lang: str = "en") -> Figure:
    say, unit = Language(lang), AmountUnit.of(next(iter(by_rules.values())).assets)
    side = "net" if net else "gross"
    series = {
        say("under_rules", rules=rules): [getattr(each.modules[n], side) for n in SUB_MODULES]
        for rules, each in by_rules.items()
    }
    title = say(f"chart.scr_modules_{side}.title", unit=unit.symbol)
    with panel(title, say, rows_height(len(SUB_MODULES), 0.29)) as (figure, axes):
        paired_bars(axes, [say(f"module.{name}") for name in SUB_MODULES], series, say, unit)
        # Gross and net charges share a scale, so that they can be set side by side.
        peak = max(max(each.modules[n][:2]) for each in by_rules.values() for n in SUB_MODULES)
        axes.set_xlim(0, 1.15 * peak or 1)
    return figure
