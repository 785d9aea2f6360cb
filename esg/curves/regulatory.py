"""The curves that a set of rules prescribes, from what the study gives."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date
from functools import partial

import numpy as np

from assumptions.solvency.parameters import AMENDED_FROM, StandardFormula
from assumptions.solvency.solvency_settings import Curve2027Settings
from assumptions.support.errors import InputError
from assumptions.support.notices import Notice
from esg.curves.curve import Curve
from esg.curves.curve_settings import CurveSettings, build_curve
from esg.curves.eiopa import read_eiopa
from esg.curves.extrapolation_2027 import ExtrapolatedCurve, LiquidRates, read_swaps
from esg.curves.shifted import Shift, ShiftedCurve
from esg.curves.shocked import MovedCurve, ShockedCurve

KEY = "solvency.curve_2027"
_SAME_MARKET = 0.0005  # the widest gap in a liquid spot rate between two curves of one market


@dataclass(frozen=True)
class RegulatoryCurves:
    """`basic` has no volatility adjustment; it is `base` itself where there is none."""

    base: Curve
    basic: Curve
    up: Curve
    down: Curve
    notes: tuple[Notice, ...] = ()
    warnings: tuple[Notice, ...] = ()


def regulatory_curves(
    rules: StandardFormula,
    curve: Curve,
    settings: CurveSettings,
    amended: Curve2027Settings,
    valuation_date: date,
    basic: Curve | None = None,
    shift: Shift = 0.0,
) -> RegulatoryCurves:
    """`curve` is what `settings` describe. It is the result's `base` unless the rules change it.

    A sensitivity that has moved `curve` gives its own `basic`, and the `shift` that it has made to
    both, which swap rates must follow.
    """
    basic = basic or without_adjustment(curve, settings, valuation_date)
    shock = rules.interest.apply
    up, down = (ShockedCurve(basic, curve, partial(shock, up=way)) for way in (True, False))
    direct = RegulatoryCurves(curve, basic, up, down)
    if rules.extrapolation is None:
        return direct
    ultimate = _ultimate_rate(settings, amended)
    if ultimate is not None:
        return _extrapolated(rules, direct, amended, ultimate, valuation_date, shift)
    if amended.model_fields_set:
        raise InputError.of(f"{KEY}.ultimate_forward_rate", "curves.amended_needs_ufr")
    return replace(direct, warnings=(Notice("curves.no_ultimate_rate", key=KEY),))


def without_adjustment(curve: Curve, settings: CurveSettings, valuation_date: date) -> Curve:
    """The curve without its volatility adjustment: `curve` itself where there is none."""
    if not settings.volatility_adjustment:
        return curve
    without = settings.model_copy(update={"volatility_adjustment": False})
    return build_curve(without, valuation_date)[0]


def _ultimate_rate(settings: CurveSettings, amended: Curve2027Settings) -> float | None:
    if amended.ultimate_forward_rate is not None:
        return amended.ultimate_forward_rate
    if settings.file and settings.ultimate_forward_rate is not None:
        return settings.ultimate_forward_rate
    if settings.is_workbook and settings.file and settings.file.path:
        return read_eiopa(settings.file.path, settings.country).ultimate_forward_rate
    return None


def _extrapolated(
    rules: StandardFormula,
    study: RegulatoryCurves,
    amended: Curve2027Settings,
    ultimate: float,
    valuation_date: date,
    shift: Shift,
) -> RegulatoryCurves:
    method = rules.extrapolation
    assert method is not None
    point, speed = method.first_smoothing_point, method.convergence_speed
    if amended.swaps:
        liquid, warnings = read_swaps(amended.swaps, amended.credit_risk_adjustment, method)
        if shift:  # the UFR moves too, since a shift reaches every maturity
            liquid = replace(liquid, curve=ShiftedCurve(liquid.curve, shift))
            ultimate += max(shift)[1] if isinstance(shift, Sequence) else shift
        warnings += _of_another_market(liquid.curve, study.basic, point, amended.swaps.label)
    else:
        liquid = LiquidRates(study.basic, np.array(method.maturities), np.array(method.weights))
        warnings = [_approximation(point, valuation_date)]
    own = float(study.base.zero_rate(1.0) - study.basic.zero_rate(1.0))
    adjustment = own if amended.volatility_adjustment is None else amended.volatility_adjustment
    if own and amended.volatility_adjustment is None and valuation_date < AMENDED_FROM:
        warnings.append(Notice("curves.adjustment_kept", adjustment=own, key=KEY))

    def extended(added: float, direction: int = 0, speed: float = speed) -> Curve:
        market = liquid.curve
        if direction:
            market = ShockedCurve(market, market, partial(rules.interest.apply, up=direction > 0))
        rate = ultimate + direction * method.ultimate_rate_shock
        return ExtrapolatedCurve(replace(liquid, curve=market), point, rate, speed, added)

    chosen = partial(extended, speed=amended.convergence_speed or speed)
    base, up, down = (chosen(adjustment, direction) for direction in (0, 1, -1))
    basic = chosen(0.0)
    notes: tuple[Notice, ...] = ()
    if amended.swaps:
        notes = (Notice("curves.from_swaps", file=amended.swaps.label),)
    else:
        # The published curve stays the base, and moves as the extrapolated one would.
        before = extended(own)
        up, down = (MovedCurve(study.base, before, after) for after in (up, down))
        if adjustment == own and amended.convergence_speed is None:
            return replace(study, up=up, down=down, warnings=tuple(warnings))
        base = MovedCurve(study.base, before, base)
        basic = MovedCurve(study.basic, extended(0.0), basic)
    return RegulatoryCurves(base, basic if adjustment else base, up, down, notes, tuple(warnings))


def _of_another_market(swaps: Curve, curve: Curve, point: int, file: str) -> list[Notice]:
    """A user who replaces the curve may forget the swaps, and the 2027 figures would not move."""
    years = np.arange(1.0, min(point, curve.last_maturity) + 1)
    theirs, ours = swaps.zero_rate(years), curve.zero_rate(years)
    worst = np.abs(theirs - ours).argmax()
    if abs(theirs[worst] - ours[worst]) <= _SAME_MARKET:
        return []
    figures = {"swaps": float(theirs[worst]), "curve": float(ours[worst]), "file": file}
    return [Notice("curves.swaps_far_from_curve", years=int(years[worst]), key=KEY, **figures)]


def _approximation(point: int, valuation_date: date) -> Notice:
    code = "curves.no_swaps" if valuation_date >= AMENDED_FROM else "curves.no_swaps_before_2027"
    return Notice(code, years=point, key=KEY)
