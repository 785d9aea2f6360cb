"""The report's figures. Each function returns a matplotlib figure, and takes `lang="fr"` too."""

from __future__ import annotations

from matplotlib.figure import Figure

from alm.solvency.results import Solvency
from euroalm.api.report import study_fans
from euroalm.study.study import Study, as_study
from reports.document.figures import market, risk
from reports.document.figures.fund import (
    cash_flows,
    convergence,
    credited_rates,
    lapses,
    leakage,
    ppb,
    run_off,
)
from reports.document.figures.market import calibration_errors, calibration_fit, martingale
from reports.document.figures.portfolio import assets, balance_sheet, guarantees, products
from reports.document.figures.risk import (
    attribution,
    credited_rate_fan,
    flows_by_measure,
    scr_waterfall,
    strains,
    tornado,
)
from reports.document.series import curve_points

__all__ = [
    "assets",
    "attribution",
    "balance_sheet",
    "calibration_errors",
    "calibration_fit",
    "cash_flows",
    "convergence",
    "credited_rate_fan",
    "credited_rates",
    "curve",
    "fan",
    "flows_by_measure",
    "guarantees",
    "lapses",
    "leakage",
    "martingale",
    "ppb",
    "products",
    "run_off",
    "scr_modules",
    "scr_waterfall",
    "strains",
    "tornado",
]


def curve(study: Study | str = "demo", lang: str = "en") -> Figure:
    """Spot and one-year forward rates."""
    study = as_study(study).under(None)
    return market.curve(curve_points(study.curve, study.settings.horizon), lang)


def fan(study: Study | str = "demo", name: str = "long_rate", lang: str = "en") -> Figure:
    """Percentiles by year of `short_rate`, `long_rate`, an index, `spread` or `deflator`."""
    return market.fan(study_fans(as_study(study).under(None)), name, lang)


def scr_modules(*results: Solvency, net: bool = True, lang: str = "en") -> Figure:
    """Each sub-module's charge, under one set of rules or both side by side."""
    return risk.scr_modules({result.rules: result for result in results}, net, lang)
