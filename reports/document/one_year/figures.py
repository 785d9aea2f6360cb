"""Own funds in one year, what moves them, and the allocations."""

from __future__ import annotations

import numpy as np
from matplotlib.figure import Figure

from alm.outlook.allocation.results import AllocationRow, Allocations
from alm.outlook.capital.results import Capital
from alm.outlook.capital.standard_formula import MODULE_OF
from assumptions.support.errors import InputError
from reports.document.figures.panel import (
    BLUE,
    NAVY,
    ORANGE,
    RED,
    SILVER,
    SKY,
    chosen,
    in_percent,
    in_unit,
    paired_bars,
    panel,
    rows_height,
)
from reports.wording.language import AmountUnit, Language

_BARS, _SHOWN, _MOST_DOTS = 70, 2e-4, 600


def _unit(*amounts: float) -> AmountUnit:
    """That of a balance sheet about twenty times their size."""
    return AmountUnit.of(20 * max(map(abs, amounts)))


def own_funds_distribution(result: Capital, lang: str = "en") -> Figure:
    """Draw the distribution of own funds in one year, with today's and the quantile.

    Args:
        result: What `euroalm.capital` returns.
        lang: "en" or "fr".

    Returns:
        A matplotlib figure.

    Example:
        >>> import euroalm
        >>> study = euroalm.load("simple-fund", {"run.scenarios": 16, "horizon": 2})
        >>> result = euroalm.capital(study, standard_formula=False)
        >>> euroalm.figures.own_funds_distribution(result).get_suptitle()
        'Own funds in one year (M€)'
    """
    say, unit = Language(lang), _unit(result.own_funds, result.capital)
    low, high = np.quantile(result.values, [min(_SHOWN, (1 - result.level) / 2), 1 - _SHOWN])
    reach = max(high - low, 1e-3 * abs(high), 1.0)
    counts, edges = np.histogram(result.values, _BARS, (low - 0.01 * reach, low + 1.01 * reach))
    title = say("chart.own_funds_distribution.title", unit=unit.symbol)
    with panel(title, say) as (figure, axes):
        shares, middles = counts / len(result.values), (edges[1:] + edges[:-1]) / 2
        axes.stairs(shares, edges, fill=True, color=SKY)
        axes.stairs(shares * (middles < result.quantile), edges, fill=True, color=RED)
        axes.axvline(result.own_funds, color=NAVY, label=say("one_year.today"))
        label = say("one_year.quantile_at", level=say.number(1 - result.level, ".2%"))
        axes.axvline(result.quantile, color=RED, linestyle="--", label=label)
        in_unit(axes.xaxis, say, unit)
        in_percent(axes.yaxis, say)
    return figure


def capital_by_factor(result: Capital, lang: str = "en") -> Figure:
    """Draw the capital for each risk factor alone, beside the standard formula's net charge.

    Args:
        result: What `euroalm.capital` returns.
        lang: "en" or "fr".

    Returns:
        A matplotlib figure.

    Example:
        >>> import euroalm
        >>> study = euroalm.load("simple-fund", {"run.scenarios": 16, "horizon": 2})
        >>> result = euroalm.capital(study, standard_formula=False)
        >>> euroalm.figures.capital_by_factor(result, "fr").get_suptitle()
        'Capital par facteur de risque (M€)'
    """
    say, unit = Language(lang), _unit(result.own_funds, result.capital)
    names = [say(f"one_year.factor.{each.factor}") for each in result.factors]
    series = {say("one_year.simulated"): [*(each.alone for each in result.factors), result.capital]}
    if charge := result.standard_formula:
        inside = [charge.inside.get(MODULE_OF.get(each.factor, ""), 0.0) for each in result.factors]
        series[say("one_year.formula")] = [*inside, charge.same_risks]
    title = say("chart.capital_by_factor.title", unit=unit.symbol)
    with panel(title, say, rows_height(len(names) + 2, 0.34)) as (figure, axes):
        paired_bars(axes, [*names, say("one_year.together")], series, say, unit)
        axes.margins(x=0.15)
    return figure


def proxy_check(result: Capital, lang: str = "en") -> Figure:
    """Draw each nested value less the proxy's, on scenarios that the proxy was not fitted on.

    Args:
        result: What `euroalm.capital` returns, on the study's own models.
        lang: "en" or "fr".

    Returns:
        A matplotlib figure.

    Example:
        >>> import euroalm
        >>> study = euroalm.load("simple-fund", {"run.scenarios": 16, "horizon": 2})
        >>> result = euroalm.capital(study, standard_formula=False)
        >>> euroalm.figures.proxy_check(result).get_suptitle()
        'Nested value less the proxy (M€)'
    """
    if not (checks := result.checks):
        raise InputError.of("result", "capital.no_nesting")
    say, unit = Language(lang), _unit(result.own_funds, result.capital)
    shown = slice(None, None, -(-len(checks.proxy) // _MOST_DOTS))
    gaps, errors = (checks.nested - checks.proxy)[shown], np.sqrt(checks.noise)[shown]
    with panel(say("chart.proxy_check.title", unit=unit.symbol), say) as (figure, axes):
        axes.vlines(checks.proxy[shown], gaps - errors, gaps + errors, color=SILVER, linewidth=0.5)
        axes.plot(checks.proxy[shown], gaps, "o", color=BLUE, markersize=2)
        axes.axhline(0, color=NAVY, linewidth=0.8)
        label = say("one_year.quantile_at", level=say.number(1 - result.level, ".2%"))
        axes.axvline(result.quantile, color=RED, linestyle="--", label=label)
        axes.set_xlabel(say("one_year.by_proxy"))
        in_unit(axes.xaxis, say, unit)
        in_unit(axes.yaxis, say, unit)
    return figure


def efficient_set(result: Allocations, of: str | None = None, lang: str = "en") -> Figure:
    """Draw each allocation's expected return against its capital, with the efficient set.

    Args:
        result: What `euroalm.allocate` returns.
        of: Whose return: "shareholders" or "policyholders". By default, the result's objective.
            The efficient set is drawn for that objective only.
        lang: "en" or "fr".

    Returns:
        A matplotlib figure.

    Example:
        >>> import euroalm
        >>> study = euroalm.load("simple-fund", {"run.scenarios": 16, "horizon": 2})
        >>> result = euroalm.allocate(study, [{"bond": 1}])
        >>> euroalm.figures.efficient_set(result).get_suptitle()
        'Expected return to shareholders'
    """
    say, of, today = Language(lang), of or result.objective, result.current
    key = chosen({"shareholders": "shareholder_return", "policyholders": "policyholder_return"}, of)
    key = "expected_own_funds" if np.isnan(getattr(today, key)) else key
    unit = _unit(today.own_funds, *(row.capital for row in result.allocations))
    title = say(f"chart.efficient_{key}.title", unit=unit.symbol)
    with panel(title, say, 3.1) as (figure, axes):

        def draw(rows: list[AllocationRow], label: str, colour: str, form: str, size: int) -> None:
            if rows:
                x, y = ([getattr(row, name) for row in rows] for name in ("capital", key))
                axes.plot(x, y, form, color=colour, markersize=size, label=say(f"one_year.{label}"))

        rows = result.allocations
        draw(result.efficient if of == result.objective else [], "efficient", SKY, "-", 0)
        draw([row for row in rows if row.feasible], "feasible", BLUE, "o", 4)
        draw([row for row in rows if not row.feasible], "infeasible", RED, "x", 4)
        draw([today], "today", NAVY, "s", 5)
        draw([result.best] if result.best else [], "best", ORANGE, "*", 10)
        axes.set_xlabel(f"{say('one_year.capital')} ({unit.symbol})")
        in_unit(axes.xaxis, say, unit)
        if key == "expected_own_funds":
            in_unit(axes.yaxis, say, unit)
        else:
            in_percent(axes.yaxis, say)
    return figure
