"""The Cox-Ingersoll-Ross model."""

from __future__ import annotations

from typing import ClassVar

from assumptions.support.arrays import Floats
from assumptions.support.notices import Notice
from esg.rates.gaussian.factors import decayed_time
from esg.rates.own_curve import OwnCurveModel, curve_warnings
from esg.rates.square_root.cir_plus_plus import CirPlusPlus


class Cir(OwnCurveModel, CirPlusPlus):
    """dr = k (theta - r) dt + sigma sqrt(r) dW: CIR++ with no shift.

    It cannot fit the curve, and no rate is ever negative.
    """

    name: ClassVar[str] = "cir"

    def log_prices(self, maturities: Floats) -> Floats:
        if self.volatility**2:
            log_level, loading = self.factor.bond_terms(maturities)
        else:
            loading = decayed_time(self.mean_reversion, maturities)
            log_level = self.long_run_level * (loading - maturities)
        return log_level - loading * self.initial_value

    def warnings(self, horizon: int, risk_price: float) -> list[Notice]:
        return curve_warnings(self) + super().warnings(horizon, risk_price)
