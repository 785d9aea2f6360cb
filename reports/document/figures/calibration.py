"""How closely the models give back their quotes."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from itertools import cycle
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from assumptions.support.errors import InputError
from esg.calibration.results import Calibration
from esg.scenarios.names import series_name
from reports.document.figures.panel import (
    BLUE,
    NAVY,
    RED,
    Numbers,
    at_least,
    chosen,
    in_percent,
    over_years,
    panel,
)
from reports.figure_style import GREY, PALETTE
from reports.wording.language import Language

_MOST_TICKS = 30


def calibration_fit(calibration: Calibration, index: str | None = None, lang: str = "en") -> Figure:
    """Draw each quote's volatility in the market and in the model.

    Args:
        calibration: What `euroalm.calibrate` returns.
        index: "equity" or "property" for the calls on that index; None for the options on rates.
        lang: "en" or "fr".

    Returns:
        A matplotlib figure.

    Example:
        >>> import euroalm
        >>> euroalm.figures.calibration_fit(euroalm.calibrate("demo")).get_suptitle()
        'Normal volatilities (bp)'
    """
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
    """Draw each quote's pricing error: the model's price over the market's, less 1.

    Args:
        calibration: What `euroalm.calibrate` returns.
        index: "equity" or "property" for the calls on that index; None for the options on rates.
        lang: "en" or "fr".

    Returns:
        A matplotlib figure.

    Example:
        >>> import euroalm
        >>> euroalm.figures.calibration_errors(euroalm.calibrate("demo")).get_suptitle()
        'Pricing errors'
    """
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
        raise InputError.of("index", "outputs.no_rate_quotes")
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


def credit_spreads(calibration: Calibration, lang: str = "en") -> Figure:
    """Draw the quoted credit spreads against the model's, by rating and maturity.

    Args:
        calibration: What `euroalm.calibrate` returns for a study with a `[credit]` section.
        lang: "en" or "fr".

    Returns:
        A matplotlib figure.

    Example:
        >>> import euroalm
        >>> euroalm.figures.credit_spreads(euroalm.calibrate("credit-intensity")).get_suptitle()
        'Credit spreads (bp)'
    """
    if calibration.credit is None:
        raise InputError.of("credit", "outputs.no_spreads")
    say, rows = Language(lang), calibration.credit.rows()
    with panel(say("chart.credit_spreads.title"), say) as (figure, axes):
        for rating, colour in zip(dict.fromkeys(row["rating"] for row in rows), cycle(PALETTE)):
            own = [row for row in rows if row["rating"] == rating]
            keys = ("maturity", "market_spread", "model_spread")
            years, market, model = np.array(sorted([row[key] for key in keys] for row in own)).T
            axes.plot(years, market, "o", color=colour, mfc="white", ms=5)
            name = say.text(series_name(rating))
            axes.plot(years, model, "D-", color=colour, ms=2.5, linewidth=1, label=name)
        over_years(axes, say, np.array([0, max(row["maturity"] for row in rows) + 1]), "maturity")
        axes.yaxis.set_major_formatter(Numbers(say, 1e-4))
        at_least(axes, 0.001)
    return figure
