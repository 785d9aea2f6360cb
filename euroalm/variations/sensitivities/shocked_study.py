"""A case as a whole study, on which the standard formula can be run again."""

from __future__ import annotations

from dataclasses import replace

from alm.fund.portfolio_shocks import with_bonds_repriced
from assumptions.solvency.parameters import StandardFormula
from assumptions.support.notices import Notice
from esg.curves.curve import Curve
from esg.curves.regulatory import RegulatoryCurves, regulatory_curves, without_adjustment
from esg.curves.shifted import ShiftedCurve
from euroalm.study.sensitivity_settings import SensitivityCase, SensitivityShock
from euroalm.study.study import Study
from euroalm.study.study_settings import StudySettings
from euroalm.variations.market import as_plain_table, does_not_apply, with_parameters_moved
from euroalm.variations.runs import Applied

_ADJUSTMENT = "solvency.symmetric_adjustment"
USUAL_GROWTH = 0.08  # article 172(2): how far the index may stand over its average


def shocked_study(applied: Applied, case: SensitivityCase, rules: StandardFormula) -> Study:
    """The study with the case's keys and shocks, its bonds at their prices on the new curve."""
    study, portfolio, observed, (fund, source, _) = applied
    if study.settings.solvency.recalibrate:
        _refuse_scaled_volatilities(case.shock)
    if case.shock.rates is not None:
        assets = with_bonds_repriced(portfolio.assets, observed, source.curve, fund.forwards)
        portfolio, fund = replace(portfolio, assets=assets), fund.with_assets(assets, source.curve)
    shocked, settings = replace(study), _settings(study.settings, case, rules)
    vars(shocked).update(vars(study), settings=settings)
    vars(shocked).update(source=source, portfolio=portfolio, fund=fund)
    return shocked


def symmetric_adjustment_after(before: float, change: float, corridor: float) -> float:
    """The symmetric adjustment once equity prices have moved by `change`, at once.

    Article 172: SA = ((CI - AI) / AI - 8%) / 2, within the corridor. The index CI moves, and its
    average AI over 36 months stays. Before the move, CI / AI = 1.08 + 2 SA.
    """
    after = before + change * (1 + USUAL_GROWTH + 2 * before) / 2
    return min(max(after, -corridor), corridor)


def _settings(
    settings: StudySettings, case: SensitivityCase, rules: StandardFormula
) -> StudySettings:
    if not case.shock.equity or _ADJUSTMENT in case.keys:
        return settings
    before = settings.solvency.symmetric_adjustment or 0.0
    after = symmetric_adjustment_after(before, case.shock.equity, rules.equity.corridor)
    solvency = settings.solvency.model_copy(update={"symmetric_adjustment": after})
    return settings.model_copy(update={"solvency": solvency})


def _refuse_scaled_volatilities(shock: SensitivityShock) -> None:
    """The fit on each shocked curve would undo the scaling, and the charge would measure that."""
    for key in ("rate_volatility", "equity_volatility", "property_volatility"):
        if getattr(shock, key):
            raise does_not_apply(key, Notice("sensitivities.skipped.refitted"))


def shocked_curves(
    applied: Applied, shock: SensitivityShock, rules: StandardFormula
) -> RegulatoryCurves:
    """The curves of the rules, after the case's shocks to rates, the VA and the UFR."""
    study, curve = applied.study, applied.run.source.curve
    settings, amended = study.settings.curve, study.settings.solvency.curve_2027
    moved = {}
    if shock.volatility_adjustment and amended.volatility_adjustment is not None:
        moved["volatility_adjustment"] = amended.volatility_adjustment + shock.volatility_adjustment
    if shock.ultimate_forward_rate:
        own = amended.ultimate_forward_rate
        before = as_plain_table(settings).ultimate_forward_rate if own is None else own
        assert before is not None, "the shock is refused on a curve with no UFR"
        moved["ultimate_forward_rate"] = before + shock.ultimate_forward_rate
    has_adjustment = settings.volatility_adjustment or shock.volatility_adjustment
    basic = _basic_curve(study, shock) if has_adjustment else curve
    amended, day = amended.model_copy(update=moved), study.settings.valuation_date
    return regulatory_curves(rules, curve, settings, amended, day, basic, shock.rates or 0.0)


def _basic_curve(study: Study, shock: SensitivityShock) -> Curve:
    """The curve without any VA takes the shocks to the UFR and to rates."""
    settings = study.settings
    curve = without_adjustment(study.source.curve, settings.curve, settings.valuation_date)
    if shock.ultimate_forward_rate is not None:
        without = study.with_values({"curve.volatility_adjustment": False})
        only_ufr = SensitivityShock.parse({"ultimate_forward_rate": shock.ultimate_forward_rate})
        curve = with_parameters_moved(without, only_ufr, curve)
    return curve if shock.rates is None else ShiftedCurve(curve, shock.rates)
