"""P against Q, the sensitivities and the SCR."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from itertools import cycle, takewhile
from typing import Literal

import numpy as np
from matplotlib.figure import Figure

from alm.analysis.comparison import CHANGE_OF_MEASURE, EXPECTED, Comparison, GapStep, expected
from alm.analysis.comparison_outlook import EVENTS
from alm.analysis.sensitivities import Sensitivities, SensitivityRow
from alm.solvency.aggregation import LIFE, MARKET
from alm.solvency.results import Solvency
from reports.document.figures.fund import years_in_force
from reports.document.figures.market import draw_fan
from reports.document.figures.panel import (
    BLUE,
    GREEN,
    NAVY,
    ORANGE,
    RED,
    SKY,
    at_least,
    brief,
    in_percent,
    in_unit,
    line,
    name_rows,
    over_years,
    paired_bars,
    panel,
    rows_height,
    write_beside,
)
from reports.document.series import Z_95
from reports.figure_style import GREY
from reports.wording.language import AmountUnit, Language
from reports.wording.messages import case_name

MOST_BARS = 24
MODULES = ("market", "default", "life")
SUB_MODULES = (*MARKET, *LIFE)


def step_name(step: GapStep, say: Language) -> str:
    return say("change_of_measure") if step.name == CHANGE_OF_MEASURE else step.name


def attribution(comparison: Comparison, lang: str = "en") -> Figure:
    """Each step from the value under Q to that under P, with its 95% interval."""
    say, unit, steps = Language(lang), AmountUnit.of(comparison.q.assets), comparison.attribution
    rows = [(step_name(step, say), step.change, step.standard_error) for step in steps]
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
    """Mean flows under Q and under P: all of them, and the guaranteed ones."""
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
    """The spread of the credited rate under P."""
    say, years = Language(lang), np.arange(1.0, years_in_force(comparison.p) + 1)
    with panel(say("chart.credited_rate_fan.title"), say) as (figure, axes):
        draw_fan(axes, years, comparison.outlook.fan[: len(years)], say)
        over_years(axes, say, years)
        in_percent(axes.yaxis, say)
        at_least(axes, 0.01)
    return figure


def strains(comparison: Comparison, lang: str = "en") -> Figure:
    """The chance of each strain on the fund under P, year by year."""
    say, years = Language(lang), np.arange(1.0, years_in_force(comparison.p) + 1)
    styles = cycle([(NAVY, "-"), (SKY, "-."), (RED, "--"), (GREEN, ":")])
    with panel(say("chart.strains.title"), say) as (figure, axes):
        for name, chances in zip(EVENTS, comparison.outlook.probabilities.T, strict=True):
            line(axes, years, chances[: len(years)], say.name(name), *next(styles))
        over_years(axes, say, years)
        axes.set_ylim(-0.02, 1.02)
        in_percent(axes.yaxis, say)
    return figure


def tornado(
    sensitivities: Sensitivities,
    of: Literal["best_estimate", "own_funds"] = "best_estimate",
    lang: str = "en",
) -> Figure:
    """For each factor, the shocks that lower and raise the figure most; the widest come first."""
    say, unit = Language(lang), AmountUnit.of(sensitivities.valuation.assets)
    key = {"best_estimate": "change", "own_funds": "own_funds_change"}[of]
    factors = [_extremes(rows, key, say) for rows in _by_group(sensitivities.rows)]
    factors.sort(key=lambda factor: -np.ptp([0, *factor[1].values()]))
    factors = factors[:MOST_BARS]
    title = say(f"chart.tornado_{of}.title", unit=unit.symbol)
    with panel(title, say, rows_height(len(factors), 0.25)) as (figure, axes):
        for place, (_, shocks) in enumerate(factors):
            is_split = len(shocks) == 2 and np.prod(np.sign([*shocks.values()])) >= 0
            for index, (shock, change) in enumerate(shocks.items()):
                height, shift = (0.38, 0.46 * index - 0.23) if is_split else (0.64, 0)
                axes.barh(place + shift, change, height, color=BLUE if change > 0 else ORANGE)
                write_beside(axes, shock, change, place + shift, left=change < 0)
                axes.texts[-1].set(size=7.5, color="#444444")
        locator = axes.xaxis.get_major_locator()
        name_rows(axes, [name for name, _ in factors] or [""])
        axes.xaxis.set_major_locator(locator)
        axes.xaxis.grid(True)
        axes.axvline(0, color=GREY, linewidth=0.8)
        changes = [0, *(change for _, shocks in factors for change in shocks.values())]
        room = 0.36 * np.ptp(changes) or unit.euros
        axes.set_xlim(min(changes) - room, max(changes) + room / 2)
        in_unit(axes.xaxis, say, unit)
    return figure


def _by_group(rows: Sequence[SensitivityRow]) -> list[list[SensitivityRow]]:
    """Rows of one group share a bar where their names start alike."""
    found: dict[tuple[str, str], list[SensitivityRow]] = {}
    for row in rows:
        found.setdefault((row.group, row.name.partition(" ")[0]), []).append(row)
    return list(found.values())


def _extremes(
    rows: Sequence[SensitivityRow], key: str, say: Language
) -> tuple[str, dict[str, float]]:
    changes = {case_name(row.name, row.group, say): getattr(row, key) for row in rows}
    if len(rows) == 1:
        return next(iter(changes)), {"": getattr(rows[0], key)}
    words = zip(*(name.split(" ") for name in changes), strict=False)
    factor = " ".join(each[0] for each in takewhile(lambda each: len(set(each)) == 1, words))
    ordered = sorted(changes, key=changes.__getitem__)
    return factor, {
        name.removeprefix(factor).strip(): changes[name] for name in ordered[:: len(ordered) - 1]
    }


def scr_waterfall(solvency: Solvency, *others: Solvency, lang: str = "en") -> Figure:
    """From the gross modules to the SCR, on a scale that would also hold those of `others`."""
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
