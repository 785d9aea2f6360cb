"""The report's figures. Each function returns a matplotlib figure, and takes `lang="fr"` too."""

from __future__ import annotations

from matplotlib.figure import Figure

from alm.solvency.results import Solvency
from euroalm.report_plan import study_fans
from euroalm.study.study import Study, as_study
from reports.document.figures import market, solvency
from reports.document.figures.calibration import calibration_errors, calibration_fit, credit_spreads
from reports.document.figures.comparison import (
    attribution,
    credited_rate_fan,
    flows_by_measure,
    strains,
)
from reports.document.figures.convergence import convergence, leakage
from reports.document.figures.fund import (
    cash_flows,
    credited_rates,
    lapses,
    ppb,
    run_off,
)
from reports.document.figures.market import martingale
from reports.document.figures.portfolio import assets, balance_sheet, guarantees, products
from reports.document.figures.sensitivities import coverage_changes, tornado
from reports.document.figures.solvency import scr_waterfall
from reports.document.one_year.figures import (
    capital_by_factor,
    efficient_set,
    own_funds_distribution,
    proxy_check,
)
from reports.document.plan.figures import plan_paths
from reports.document.series import curve_points

__all__ = [
    "assets",
    "attribution",
    "balance_sheet",
    "calibration_errors",
    "calibration_fit",
    "capital_by_factor",
    "cash_flows",
    "convergence",
    "coverage_changes",
    "credit_spreads",
    "credited_rate_fan",
    "credited_rates",
    "curve",
    "efficient_set",
    "fan",
    "flows_by_measure",
    "guarantees",
    "lapses",
    "leakage",
    "martingale",
    "own_funds_distribution",
    "plan_paths",
    "ppb",
    "products",
    "proxy_check",
    "run_off",
    "scr_modules",
    "scr_waterfall",
    "strains",
    "tornado",
]


def curve(study: Study | str = "demo", lang: str = "en") -> Figure:
    """Draw the risk-free curve: spot rates and one-year forward rates, by maturity.

    Args:
        study: A loaded study, its folder or file, or the name of a bundled example.
        lang: "en" or "fr".

    Returns:
        A matplotlib figure.

    Example:
        >>> import euroalm
        >>> euroalm.figures.curve("demo", lang="fr").get_suptitle()
        'Taux zéro-coupon et taux à terme'
    """
    study = as_study(study).under(None)
    return market.curve(curve_points(study.curve, study.settings.horizon), lang)


def fan(study: Study | str = "demo", name: str = "long_rate", lang: str = "en") -> Figure:
    """Draw the percentiles of one economic series by year, against its forward path.

    Args:
        study: A loaded study, its folder or file, or the name of a bundled example.
        name: "short_rate", "long_rate", "equity", "property", "spread", "price_index" or
            "deflator", if the study models it.
        lang: "en" or "fr".

    Returns:
        A matplotlib figure.

    Example:
        >>> import euroalm
        >>> study = euroalm.load("demo", {"run.scenarios": 32, "horizon": 10})
        >>> euroalm.figures.fan(study, "long_rate").get_suptitle()
        '10-year rate'
    """
    return market.fan(study_fans(as_study(study).under(None)), name, lang)


def scr_modules(*results: Solvency, net: bool = True, lang: str = "en") -> Figure:
    """Draw each sub-module's charge, under one set of rules or under both side by side.

    Args:
        results: What `euroalm.scr` returns, one for each set of rules.
        net: Whether the charges are net of the loss that profit sharing absorbs, or gross.
        lang: "en" or "fr".

    Returns:
        A matplotlib figure.

    Example:
        >>> import euroalm
        >>> study = euroalm.load("with-ho-lee", {"run.scenarios": 32, "horizon": 10})
        >>> euroalm.figures.scr_modules(euroalm.scr(study), net=False).get_suptitle()
        'Gross charges (M€)'
    """
    return solvency.scr_modules({result.rules: result for result in results}, net, lang)
