"""The plan's figures, with a line for each path."""

from __future__ import annotations

from itertools import cycle, product

import numpy as np
from matplotlib.figure import Figure

from alm.outlook.plan.plan_settings import CENTRAL
from alm.outlook.plan.results import PlanRecord
from reports.document.figures.panel import (
    LONGEST_NAME,
    NAVY,
    at_least,
    chosen,
    in_percent,
    in_unit,
    line,
    over_years,
    panel,
)
from reports.figure_style import GREY, PALETTE
from reports.terminal import spelt_out
from reports.wording.language import AmountUnit, Language

# What `plan_paths` can draw, and whether it is an amount.
DRAWN = {
    **{"coverage_ratio": False, "own_funds": True, "scr": True, "result": True},
    **{"credited_rate": False, "ppb": True, "reserves": True, "long_rate": False},
}


def plan_paths(plan: PlanRecord, name: str = "coverage_ratio", lang: str = "en") -> Figure:
    """Draw one figure of a plan by year, on the central path and under each stress.

    Args:
        plan: What `euroalm.orsa` returns.
        name: "coverage_ratio", "own_funds", "scr", "result", "credited_rate", "ppb", "reserves" or
            "long_rate".
        lang: "en" or "fr".

    Returns:
        A matplotlib figure.

    Example:
        >>> import euroalm
        >>> keys = {"run.scenarios": 32, "horizon": 10, "orsa.years": 1}
        >>> plan = euroalm.orsa(euroalm.load("with-ho-lee", keys), only=[])
        >>> euroalm.figures.plan_paths(plan, "ppb").get_suptitle()
        'PPB (M€)'
    """
    say, unit, is_amount = Language(lang), AmountUnit.of(plan.years[0].assets), chosen(DRAWN, name)
    styles = cycle(product(("-", "--", ":"), PALETTE[1:6]))
    with panel(say(f"chart.plan_{name}.title", unit=unit.symbol), say) as (figure, axes):
        for path, found in plan.paths.items():
            figures = np.array([year.flat()[name] for year in found.years], dtype=float)
            dashes, colour = ("-", NAVY) if path == CENTRAL else next(styles)
            known = np.flatnonzero(np.isfinite(figures))
            # Matplotlib leaves a label that starts with an underscore out of the legend.
            label = spelt_out(path_label(path, say))[:LONGEST_NAME].lstrip("_")
            line(axes, known.astype(float), figures[known], label, colour, dashes)
            axes.lines[-1].set(zorder=3 if path == CENTRAL else 2, marker="o", clip_on=False)
        if name in ("coverage_ratio", "result"):
            axes.axhline(name == "coverage_ratio", color=GREY, linewidth=0.8, linestyle="--")
        if is_amount:
            in_unit(axes.yaxis, say, unit)
        else:
            in_percent(axes.yaxis, say)
            at_least(axes, 0.002)
        longest = max(len(path.years) for path in plan.paths.values())
        over_years(axes, say, np.arange(float(longest)))
    return figure


def path_label(name: str, say: Language) -> str:
    """A bundled stress has its name in each language. Any other keeps the user's."""
    return say(key) if say.knows(key := f"plan.path.{name}") else name
