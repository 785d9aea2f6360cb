"""The risk-free curve of a later year end, as the keys of a study."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
import polars as pl

from assumptions.solvency.parameters import standard_formula
from assumptions.support.arrays import Floats
from esg.curves.curve import Curve
from esg.curves.curve_settings import CurveSettings, build_curve
from esg.curves.extrapolation_2027 import read_swaps
from esg.curves.regulatory import without_adjustment
from esg.curves.smith_wilson import SmithWilsonCurve
from euroalm.study.study import Study
from euroalm.variations.market import as_plain_table

LONGEST_MATURITY = 150
_SAME_RATE = 1e-14

# Takes maturities and the forward path's prices, and gives the node's annual spot rates.
RateMove = Callable[[Floats, Floats], Floats]


@dataclass(frozen=True)
class CurveRoll:
    """Today's curve, with its volatility `adjustment`, and how it is extended past its quotes.

    `extension` holds Smith-Wilson's keys, and is empty for a curve that is a plain table. Only the
    liquid rates move, and the same UFR and speed extend them again. Extending the forward path's
    liquid rates gives back that path's own long rates, so it restarts exactly.
    """

    study: Study
    curve: Curve
    adjustment: float
    last: int
    extension: dict[str, float]

    @staticmethod
    def of(study: Study) -> CurveRoll:
        settings, day = as_plain_table(study.settings.curve), study.settings.valuation_date
        if _makes_its_own_curve(study):
            return CurveRoll(study, study.source.curve, 0.0, LONGEST_MATURITY, {})
        curve = build_curve(settings, day)[0] if study.settings.curve.is_workbook else study.curve
        adjustment = _adjustment(study, settings)
        if not isinstance(curve, SmithWilsonCurve):
            last = int(min(curve.last_maturity, LONGEST_MATURITY))
            return CurveRoll(study, curve, adjustment, last, {})
        extension = {
            "ultimate_forward_rate": curve.ultimate_forward_rate,
            "convergence_speed": curve.convergence_speed,
        }
        return CurveRoll(study, curve, adjustment, math.ceil(curve.last_liquid_point), extension)

    def keys(self, year: int, move: RateMove) -> dict[str, Any]:
        maturities = np.arange(1.0, self.last + 1)
        rates = move(maturities, forward_bonds(self.curve, year, maturities))
        section = curve_section(rates, self.adjustment, self.extension)
        keys, given = {"curve": section, **self._swap_keys(year, move)}, self.study.settings
        ultimate = given.curve.ultimate_forward_rate if given.curve.file else None
        if ultimate and not (self.extension or given.solvency.curve_2027.ultimate_forward_rate):
            # A model's own curve has replaced the study's, whose UFR the 2027 shocks still need.
            keys["solvency.curve_2027.ultimate_forward_rate"] = ultimate
        return keys

    def adjustment_keys(self, gap: float) -> dict[str, Any]:
        """Each volatility adjustment that the study has, moved by `gap`."""
        amended = self.study.settings.solvency.curve_2027.volatility_adjustment
        given = {"curve": self.adjustment, "solvency.curve_2027": amended}
        return {f"{key}.volatility_adjustment": each + gap for key, each in given.items() if each}

    def _swap_keys(self, year: int, move: RateMove) -> dict[str, Any]:
        """The swap rates that the 2027 rules extend follow the same path."""
        amended = self.study.settings.solvency.curve_2027
        if amended.swaps is None:
            return {}
        method, deducted = standard_formula("2027").extrapolation, amended.credit_risk_adjustment
        assert method is not None
        liquid = read_swaps(amended.swaps, deducted, method)[0]
        years = np.arange(1.0, liquid.curve.last_maturity + 1)
        prices = (1 + move(years, forward_bonds(liquid.curve, year, years))) ** -years
        par_rates = (1 - prices) / prices.cumsum() + deducted
        # Up to the last quote before the smoothing point, every year is needed to keep the curve.
        early = liquid.maturities[liquid.maturities < method.first_smoothing_point].max(initial=0)
        kept = (years <= early) | np.isin(years, liquid.maturities)
        weights = dict(zip(liquid.maturities.tolist(), liquid.weights.tolist(), strict=True))
        table = {
            "maturity": years[kept],
            "rate": par_rates[kept],
            "llfr_weight": [float(weights.get(each, 0)) for each in years[kept].tolist()],
        }
        return {"solvency.curve_2027.swaps": pl.DataFrame(table)}


def curve_section(rates: Floats, adjustment: float, extension: dict[str, float]) -> dict[str, Any]:
    """`[curve]` for annual spot rates at 1, 2, ... years, which include the `adjustment`."""
    section: dict[str, Any] = {"volatility_adjustment": adjustment} if adjustment else {}
    if not extension and len(rates) == LONGEST_MATURITY and np.ptp(rates) < _SAME_RATE:
        return {"flat_rate": float(rates[-1] - adjustment), **section}
    table = pl.DataFrame({"maturity": np.arange(1, len(rates) + 1), "rate": rates - adjustment})
    return {"file": table, "kind": "spot", **extension, **section}


def forward_bonds(curve: Curve, year: int, maturities: Floats) -> Floats:
    """P(0, year + m) / P(0, year). Past the curve's end, its last forward rate goes on."""
    dates, end = year + maturities, min(curve.last_maturity, year + maturities[-1])
    last_year = float(curve.discount(end) / curve.discount(max(end - 1, 0)))
    prices = curve.discount(np.minimum(dates, end)) * last_year ** np.maximum(dates - end, 0)
    return prices / curve.discount(year)


def _makes_its_own_curve(study: Study) -> bool:
    rates = study.settings.rates
    if study.settings.scenarios.is_given():
        return type(study.source.curve) is not type(study.curve)
    return rates is not None and not rates.chosen.fits_curve


def _adjustment(study: Study, plain: CurveSettings) -> float:
    """The volatility adjustment as a rate, even where it is inside EIOPA's workbook."""
    given = study.settings.curve
    if given.volatility_adjustment is not True:
        return plain.added_spread
    basic = without_adjustment(study.curve, given, study.settings.valuation_date)
    return round(float(study.curve.zero_rate(1.0) - basic.zero_rate(1.0)), 8)
