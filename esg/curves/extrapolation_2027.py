"""The extrapolation of the 2027 rules, and the swap rates that it starts from."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from assumptions.quotes import Term
from assumptions.solvency.parameters import Extrapolation
from assumptions.support.arrays import Floats
from assumptions.support.errors import InputError, worded
from assumptions.support.notices import Notice
from assumptions.support.ranges import INTEREST_RATE, SHARE
from assumptions.tables import Number, TableSource, read_table
from esg.curves.curve import Curve
from esg.curves.par_swaps import bootstrap

SWAP_COLUMNS = (
    Term("maturity", required=True, aliases=("maturité", "tenor")),
    Number("rate", INTEREST_RATE, required=True, aliases=("swap rate", "taux", "taux swap")),
    Number("llfr_weight", SHARE, blank=True, default=0),
)
"""
maturity: The swap's term.
rate: Its par rate, with annual coupons.
llfr_weight: Its weight in the last liquid forward rate. With no weights, those of EIOPA's example
    of May 2026 serve, with a warning.
"""


@dataclass(frozen=True)
class LiquidRates:
    """A market curve, and the weight of each liquid maturity in the last liquid forward rate."""

    curve: Curve
    maturities: Floats
    weights: Floats


class ExtrapolatedCurve(Curve):
    """The market's curve up to the first smoothing point F. From F to F + h, the forward rate is

        w + (LLFR - w) (1 - exp(-a h)) / (a h),    w = ln(1 + UFR).

    The last liquid forward rate (LLFR) is a weighted mean of the forward that ends at F and of
    those from F to each later maturity. The volatility adjustment compounds with rates up to F.
    """

    def __init__(
        self,
        liquid: LiquidRates,
        smoothing_point: float,
        ultimate_forward_rate: float,
        speed: float,
        volatility_adjustment: float = 0.0,
    ) -> None:
        self._market, self._point, self._speed = liquid.curve, smoothing_point, speed
        self._ultimate = math.log1p(ultimate_forward_rate)
        self._adjustment = math.log1p(volatility_adjustment)
        later = liquid.maturities >= smoothing_point
        ends = liquid.maturities[later]
        previous = liquid.maturities[~later].max(initial=0)
        starts = np.where(ends == smoothing_point, previous, smoothing_point)
        forwards = np.log(self._adjusted(starts) / self._adjusted(ends)) / (ends - starts)
        self.last_liquid_forward_rate = float(liquid.weights[later] @ forwards)

    def _adjusted(self, maturities: Floats) -> Floats:
        liquid = np.minimum(maturities, self._point)
        return self._market.discount(maturities) * np.exp(-self._adjustment * liquid)

    def _discount(self, maturities: Floats) -> Floats:
        beyond = np.maximum(maturities - self._point, 0)
        gap = self.last_liquid_forward_rate - self._ultimate
        accrued = self._ultimate * beyond - gap * np.expm1(-self._speed * beyond) / self._speed
        return self._adjusted(np.minimum(maturities, self._point)) * np.exp(-accrued)


def read_swaps(
    source: TableSource, credit_risk_adjustment: float, rules: Extrapolation
) -> tuple[LiquidRates, list[Notice]]:
    """Par rates of swaps with annual coupons, bootstrapped; and warnings about them."""
    table, point = read_table(source, SWAP_COLUMNS), rules.first_smoothing_point
    table.refuse_repeats("maturity")
    table.refuse(table["maturity"] % 1 != 0, "maturity", *worded("curves.broken_swap"))
    if point not in table["maturity"]:
        raise InputError.of(table.label, "curves.no_smoothing_swap", years=point)
    order, warnings = np.argsort(table["maturity"]), list(table.warnings)
    curve = bootstrap(table, table["rate"] - credit_risk_adjustment)
    if "llfr_weight" in table.given:
        maturities, weights = table["maturity"][order], table["llfr_weight"][order]
        early = (table["maturity"] < point) & (table["llfr_weight"] > 0)
        table.refuse(early, "llfr_weight", *worded("curves.early_weight", years=point))
        if not math.isclose(weights.sum(), 1, abs_tol=1e-6):
            raise InputError.of(table.label, "curves.weights_sum", total=weights.sum())
        return LiquidRates(curve, maturities, weights), warnings
    if curve.last_maturity < max(rules.maturities):
        table.require("llfr_weight", Notice("curves.short_swaps", years=max(rules.maturities)))
    warnings.append(Notice("curves.example_weights", file=table.label))
    return LiquidRates(curve, np.array(rules.maturities), np.array(rules.weights)), warnings
