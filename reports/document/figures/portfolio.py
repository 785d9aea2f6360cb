"""What is held and what is owed."""

from __future__ import annotations

from itertools import pairwise

import numpy as np
from matplotlib.figure import Figure

from alm.valuation.results import Valuation
from reports.document.figures.panel import (
    NAVY,
    SKY,
    brief,
    name_rows,
    paired_bars,
    panel,
    rows_height,
    write_beside,
)
from reports.document.results import ReportResults
from reports.document.series import GUARANTEE_BANDS
from reports.wording.language import AmountUnit, Language
from reports.wording.names import product_name

MOST_PRODUCTS = 12
_SHADES = {
    "guaranteed_part": NAVY,
    "discretionary_part": "#0072b2",
    "risk_margin": "#e69f00",
    "own_funds": "#007a59",
    "excess": "#007a59",
}
_GREYS = ("#4d5966", "#6b7785")


def balance_sheet(report: ReportResults, lang: str = "en") -> Figure:
    """Draw assets at market value against the best estimate, the risk margin and own funds.

    Args:
        report: What `euroalm.report` returns.
        lang: "en" or "fr".

    Returns:
        A matplotlib figure.

    Example:
        >>> import euroalm
        >>> study = euroalm.load("demo", {"run.scenarios": 32, "horizon": 10})
        >>> euroalm.figures.balance_sheet(euroalm.report(study, only=[])).get_suptitle()
        'Economic balance sheet (M€)'
    """
    say, unit, sheet = Language(lang), AmountUnit.of(report.valuation.assets), report.balance_sheet
    with panel(say("chart.balance_sheet.title", unit=unit.symbol), say, 2.7) as (figure, axes):
        reach = max(sum(map(abs, side.values())) for side in sheet) or 1.0
        for place, side in enumerate(sheet):
            blocks, top, bottom = [], 0.0, 0.0
            for index, (key, amount) in enumerate(reversed(side.items())):
                start = top if amount >= 0 else bottom
                top, bottom = top + max(amount, 0), bottom + min(amount, 0)
                colour = _SHADES.get(key, _GREYS[index % 2])
                axes.bar(place, amount, 0.94, start, color=colour, edgecolor="white", linewidth=0.6)
                if amount:
                    blocks.append((start + amount / 2, key, amount))
            blocks.sort()
            heights = _spread([block[0] for block in blocks], reach * 0.09)
            for (centre, key, amount), height in zip(blocks, heights, strict=True):
                edge, outwards = (1.47, 1) if place else (-0.47, -1)
                text = f"{say.name(f'short.{key}')} {say.amount(amount, unit)}"
                write_beside(axes, text, edge + 0.22 * outwards, height, left=not place)
                ends = [edge + 0.03 * outwards, edge + 0.22 * outwards]
                axes.plot(ends, [centre, height], color="#999999", linewidth=0.6)
        axes.set_xticks([0, 1], [say("assets"), say("liabilities")])
        axes.set_xlabel(say("each_side", amount=say.amount(sum(sheet.assets.values()), unit)))
        axes.set(yticks=[], xlim=(-0.75, 1.75))
        axes.spines["bottom"].set_visible(False)
    return figure


def _spread(centres: list[float], gap: float) -> list[float]:
    """Heights for labels: each is raised until it is at least `gap` above the one below."""
    heights = list(centres)
    for index in range(1, len(heights)):
        heights[index] = max(heights[index], heights[index - 1] + gap)
    return heights


def assets(report: ReportResults, lang: str = "en") -> Figure:
    """Draw the market and book values of each asset class.

    Args:
        report: What `euroalm.report` returns.
        lang: "en" or "fr".

    Returns:
        A matplotlib figure.

    Example:
        >>> import euroalm
        >>> study = euroalm.load("demo", {"run.scenarios": 32, "horizon": 10})
        >>> euroalm.figures.assets(euroalm.report(study, only=[])).get_suptitle()
        'Assets by class (M€)'
    """
    say, unit, rows = Language(lang), AmountUnit.of(report.valuation.assets), report.ledger.assets
    series = {say(k): [getattr(row, k) for row in rows] for k in ("market_value", "book_value")}
    title = say("chart.assets.title", unit=unit.symbol)
    with panel(title, say, rows_height(max(len(rows), 4), 0.38)) as (figure, axes):
        paired_bars(axes, [say.name(row.asset_class) for row in rows], series, say, unit)
    return figure


def guarantees(report: ReportResults, lang: str = "en") -> Figure:
    """Draw the savings reserves by band of guaranteed rate (TMG).

    Args:
        report: What `euroalm.report` returns.
        lang: "en" or "fr".

    Returns:
        A matplotlib figure.

    Example:
        >>> import euroalm
        >>> study = euroalm.load("demo", {"run.scenarios": 32, "horizon": 10})
        >>> euroalm.figures.guarantees(euroalm.report(study, only=[])).get_suptitle()
        'Reserves by guaranteed rate (M€)'
    """
    say, unit = Language(lang), AmountUnit.of(report.valuation.assets)
    title = say("chart.guarantees.title", unit=unit.symbol)
    with panel(title, say, rows_height(4, 0.38)) as (figure, axes):
        paired_bars(axes, guarantee_bands(say), {"": report.guarantees.tolist()}, say, unit)
    return figure


def guarantee_bands(say: Language) -> list[str]:
    ends = [say.number(end, ".0%") for end in GUARANTEE_BANDS[:-1]]
    inner = [say("band.between", low=low, high=high) for low, high in pairwise(ends)]
    return [say("band.up_to", high=ends[0]), *inner, say("band.above", low=ends[-1])]


def products(valuation: Valuation, lang: str = "en") -> Figure:
    """Draw the best estimate of each product, split into guaranteed and discretionary parts.

    Args:
        valuation: What `euroalm.value` returns.
        lang: "en" or "fr".

    Returns:
        A matplotlib figure.

    Example:
        >>> import euroalm
        >>> study = euroalm.load("demo", {"run.scenarios": 32, "horizon": 10})
        >>> euroalm.figures.products(euroalm.value(study)).get_suptitle()
        'Best estimate by product (M€)'
    """
    say, unit = Language(lang), AmountUnit.of(valuation.assets)
    rows = sorted(valuation.product_rows(), key=lambda row: -abs(row.best_estimate))
    names = [product_name(row.product, say) for row in rows]
    parts = np.array([(row.guaranteed, row.discretionary) for row in rows])
    if len(rows) > MOST_PRODUCTS:
        kept = MOST_PRODUCTS - 1
        names[kept:] = [say("other_products", count=say.number(len(rows) - kept))]
        parts = np.vstack([parts[:kept], parts[kept:].sum(axis=0)])
    title = say("chart.products.title", unit=unit.symbol)
    with panel(title, say, rows_height(len(names))) as (figure, axes):
        places, (sure, bonus) = range(len(names)), parts.T
        axes.barh(places, sure, 0.66, color=NAVY, label=say("guaranteed_part"))
        axes.barh(places, bonus, 0.66, sure, color=SKY, label=say("discretionary_part"))
        for place, first, total in zip(places, sure, sure + bonus, strict=True):
            write_beside(axes, brief(total, say, unit), max(first, total, 0), place)
        name_rows(axes, names)
    return figure
