"""The tornado of the sensitivities, and the change in coverage under each shock."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import takewhile
from typing import Literal

import numpy as np
from matplotlib.figure import Figure

from alm.analysis.sensitivities.results import Sensitivities
from alm.analysis.sensitivities.rows import SensitivityRow
from assumptions.support.errors import InputError
from assumptions.support.notices import Notice
from reports.document.figures.panel import (
    BLUE,
    ORANGE,
    in_unit,
    name_rows,
    panel,
    rows_height,
    write_beside,
)
from reports.figure_style import GREY
from reports.wording.language import AmountUnit, Language
from reports.wording.names import case_name

MOST_BARS = 24
_APART = ("no_va", "corporate_spreads", "sovereign_spreads")


def tornado(
    sensitivities: Sensitivities,
    of: Literal["best_estimate", "own_funds"] = "best_estimate",
    lang: str = "en",
) -> Figure:
    """Draw the shocks that lower and raise a figure most, for the 24 factors that matter most.

    Args:
        sensitivities: What `euroalm.sensitivities` returns.
        of: The figure whose change is drawn: "best_estimate" or "own_funds".
        lang: "en" or "fr".

    Returns:
        A matplotlib figure.

    Example:
        >>> import euroalm
        >>> study = euroalm.load("with-ho-lee", {"run.scenarios": 32, "horizon": 10})
        >>> euroalm.figures.tornado(euroalm.sensitivities(study), "own_funds").get_suptitle()
        'Change in own funds (M€)'
    """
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


def coverage_changes(sensitivities: Sensitivities, lang: str = "en") -> Figure:
    """Draw the change in the coverage of the SCR under each shock, in points, worst first.

    Args:
        sensitivities: What `euroalm.sensitivities` returns with `solvency=True`.
        lang: "en" or "fr".

    Returns:
        A matplotlib figure, of the 24 shocks that matter most.

    Example:
        >>> import euroalm
        >>> study = euroalm.load("with-ho-lee", {"run.scenarios": 16, "horizon": 5})
        >>> result = euroalm.sensitivities(study, only="equity", solvency=True)
        >>> euroalm.figures.coverage_changes(result).get_suptitle()
        'Change in the coverage of the SCR (points)'
    """
    say = Language(lang)
    if sensitivities.solvency is None:
        raise InputError.of("sensitivities", "cases.only_with_solvency", name="coverage_changes")
    bars = [
        (100 * change, say("combined_stress") if row.is_combined else case_name(row.name, say))
        for row in sensitivities.rows
        if (change := row.coverage_ratio_change) is not None and np.isfinite(change)
    ]
    bars = sorted(sorted(bars, key=lambda bar: -abs(bar[0]))[:MOST_BARS])
    title = say("chart.coverage_changes.title")
    with panel(title, say, rows_height(len(bars), 0.25)) as (figure, axes):
        for place, (points, _) in enumerate(bars):
            axes.barh(place, points, 0.64, color=BLUE if points > 0 else ORANGE)
            write_beside(axes, say.number(points, "+.1f"), points, place, left=points < 0)
        name_rows(axes, [name for _, name in bars] or [""])
        axes.axvline(0, color=GREY, linewidth=0.8)
        ends = [0, *(points for points, _ in bars)]
        room = 0.22 * np.ptp(ends) or 1.0
        axes.set_xlim(min(ends) - room, max(ends) + room)
    return figure


def _by_group(rows: Sequence[SensitivityRow]) -> list[list[SensitivityRow]]:
    """The shocks of each factor, which share one bar."""
    found: dict[tuple[str, str], list[SensitivityRow]] = {}
    for row in rows:
        found.setdefault((row.group, _kind(row.name)), []).append(row)
    return list(found.values())


def _kind(name: str) -> str:
    """A group's defaults go together, except those of `_APART`. A user's own case stands alone."""
    if isinstance(name, Notice):
        return name.code if name.code.rpartition(".")[2] in _APART else ""
    return name


def _extremes(
    rows: Sequence[SensitivityRow], key: str, say: Language
) -> tuple[str, dict[str, float]]:
    """The words that a factor's shocks share, and its lowest and highest change by the rest."""
    changes = {case_name(row.name, say): getattr(row, key) for row in rows}
    if len(rows) == 1:
        return next(iter(changes)), {"": getattr(rows[0], key)}
    words = zip(*(name.split(" ") for name in changes), strict=False)
    factor = " ".join(each[0] for each in takewhile(lambda each: len(set(each)) == 1, words))
    ordered = sorted(changes, key=changes.__getitem__)
    return factor, {
        name.removeprefix(factor).strip(): changes[name] for name in ordered[:: len(ordered) - 1]
    }
