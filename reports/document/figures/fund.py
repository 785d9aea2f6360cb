"""The fund over the years: its flows, credited rates, PPB and lapses."""

from __future__ import annotations

import numpy as np
from matplotlib.figure import Figure

from alm.rules.accounts import FIELDS
from alm.valuation.flows import KINDS
from alm.valuation.results import Valuation
from assumptions.support.arrays import Floats
from reports.document.figures.panel import (
    BLACK,
    BLUE,
    GREEN,
    HEIGHT,
    NAVY,
    ORANGE,
    PALE,
    PINK,
    RED,
    SILVER,
    SKY,
    at_least,
    in_percent,
    in_unit,
    line,
    over_years,
    panel,
)
from reports.wording.language import AmountUnit, Language

# Twelve colours cannot be told apart, so kinds share one. The last group takes what is left.
_GROUPS = {
    "deaths": (NAVY, ["deaths"]),
    "all_surrenders": (SKY, ["surrenders", "partial_surrenders"]),
    "maturities_and_annuities": (GREEN, ["maturities", "annuities"]),
    "unit_linked": (BLUE, ["unit_linked"]),
    "expenses": (RED, ["expenses"]),
    "levies": (ORANGE, ["levies"]),
    "horizon": (SILVER, ["horizon"]),
    "premiums": (PINK, ["premiums"]),
}


def mean_account(valuation: Valuation, name: str) -> Floats:
    return valuation.account_means.mean[:, FIELDS.index(name)]


def years_in_force(valuation: Valuation) -> int:
    """The number of years that open with reserves. Rates mean nothing after them."""
    return max(int((mean_account(valuation, "reserves")[:-1] > 0).sum()), 1)


def cash_flows(valuation: Valuation, lang: str = "en") -> Figure:
    """Draw the mean cash flows by year and kind, not discounted.

    Args:
        valuation: What `euroalm.value` returns.
        lang: "en" or "fr".

    Returns:
        A matplotlib figure.

    Example:
        >>> import euroalm
        >>> study = euroalm.load("demo", {"run.scenarios": 32, "horizon": 10})
        >>> euroalm.figures.cash_flows(euroalm.value(study)).get_suptitle()
        'Cash flows by kind (M€)'
    """
    say, unit = Language(lang), AmountUnit.of(valuation.assets)
    flows = dict(zip(valuation.kinds, valuation.flow_means.mean.T, strict=True))
    named = {kind for _, kinds in _GROUPS.values() for kind in kinds}
    groups = _GROUPS | {"other_benefits": (BLACK, [kind for kind in KINDS if kind not in named])}
    years = np.arange(len(flows["total"]), dtype=float)
    with panel(say("chart.cash_flows.title", unit=unit.symbol), say, 3.0) as (figure, axes):
        above, below = np.zeros((2, len(years)))
        for name, (colour, kinds) in groups.items():
            if np.any(amounts := np.sum([flows[kind] for kind in kinds], axis=0)):
                start = np.where(amounts >= 0, above, below)
                axes.bar(years, amounts, 0.84, start, color=colour, label=say(name))
                above, below = above + amounts.clip(0), below + amounts.clip(None, 0)
        over_years(axes, say, years)
        axes.set_xlim(-0.6 if np.any(above[0] - below[0]) else 0.4, years[-1] + 0.6)
        axes.set_ylim(1.1 * below.min(), 1.05 * above.max() or 1.0)
        in_unit(axes.yaxis, say, unit)
    return figure


def run_off(valuation: Valuation, lang: str = "en") -> Figure:
    """Draw the mean reserves at each year end.

    Args:
        valuation: What `euroalm.value` returns.
        lang: "en" or "fr".

    Returns:
        A matplotlib figure.

    Example:
        >>> import euroalm
        >>> study = euroalm.load("demo", {"run.scenarios": 32, "horizon": 10})
        >>> euroalm.figures.run_off(euroalm.value(study)).get_suptitle()
        'Run-off of reserves (M€)'
    """
    say, unit = Language(lang), AmountUnit.of(valuation.assets)
    return _balance(valuation, "reserves", say("chart.run_off.title", unit=unit.symbol), say, 3.0)


def ppb(valuation: Valuation, lang: str = "en") -> Figure:
    """Draw the mean profit-sharing reserve (PPB) at each year end.

    Args:
        valuation: What `euroalm.value` returns.
        lang: "en" or "fr".

    Returns:
        A matplotlib figure.

    Example:
        >>> import euroalm
        >>> study = euroalm.load("demo", {"run.scenarios": 32, "horizon": 10})
        >>> euroalm.figures.ppb(euroalm.value(study)).get_suptitle()
        'Profit-sharing reserve, PPB (M€)'
    """
    say, unit = Language(lang), AmountUnit.of(valuation.assets)
    return _balance(valuation, "ppb", say("chart.ppb.title", unit=unit.symbol), say, HEIGHT)


def _balance(valuation: Valuation, name: str, title: str, say: Language, height: float) -> Figure:
    amounts = mean_account(valuation, name)
    years = np.arange(len(amounts), dtype=float)
    with panel(title, say, height) as (figure, axes):
        axes.fill_between(years, amounts, color=PALE, linewidth=0, alpha=0.7)
        line(axes, years, amounts, "", NAVY)
        over_years(axes, say, years)
        axes.set_ylim(bottom=0)
        in_unit(axes.yaxis, say, AmountUnit.of(valuation.assets))
    return figure


def credited_rates(valuation: Valuation, lang: str = "en") -> Figure:
    """Draw the mean credited rate, against the expected rate and the portfolio's yield.

    Args:
        valuation: What `euroalm.value` returns.
        lang: "en" or "fr".

    Returns:
        A matplotlib figure.

    Example:
        >>> import euroalm
        >>> study = euroalm.load("demo", {"run.scenarios": 32, "horizon": 10})
        >>> euroalm.figures.credited_rates(euroalm.value(study)).get_suptitle()
        'Credited and expected rates'
    """
    styles = {"credited_rate": (NAVY, "-"), "expected_rate": (RED, "--")}
    return _rates(valuation, "credited_rates", styles | {"portfolio_yield": (GREEN, ":")}, lang)


def lapses(valuation: Valuation, lang: str = "en") -> Figure:
    """Draw the mean structural and dynamic lapse rates by year.

    Args:
        valuation: What `euroalm.value` returns.
        lang: "en" or "fr".

    Returns:
        A matplotlib figure.

    Example:
        >>> import euroalm
        >>> study = euroalm.load("demo", {"run.scenarios": 32, "horizon": 10})
        >>> euroalm.figures.lapses(euroalm.value(study)).get_suptitle()
        'Lapse rates'
    """
    styles = {"structural_lapse_rate": (NAVY, "-"), "dynamic_lapse_rate": (RED, "--")}
    return _rates(valuation, "lapses", styles, lang)


def _rates(valuation: Valuation, key: str, styles: dict[str, tuple[str, str]], lang: str) -> Figure:
    say, years = Language(lang), np.arange(1.0, years_in_force(valuation) + 1)
    with panel(say(f"chart.{key}.title"), say) as (figure, axes):
        for index, (name, style) in enumerate(styles.items()):
            rates = mean_account(valuation, name)[1 : len(years) + 1]
            if rates.any() or not index:
                line(axes, years, rates, say(name), *style)
        over_years(axes, say, years)
        in_percent(axes.yaxis, say)
        at_least(axes, 0.01)
    return figure
