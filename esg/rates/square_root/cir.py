"""The Cox-Ingersoll-Ross model."""

from __future__ import annotations

from typing import ClassVar

from assumptions.support.arrays import Floats
from assumptions.support.notices import Notice
from esg.rates.gaussian.factors import decayed_time
from esg.rates.own_curve import OwnCurveModel, curve_warnings
from esg.rates.square_root.cir_plus_plus import CirPlusPlus


class Cir(OwnCurveModel, CirPlusPlus):
    """CIR++ with no shift: dr = k (theta - r) dt + sigma sqrt(r) dW.

    No rate is ever negative. It cannot fit the curve: its parameters make one of their own, which
    becomes `curve`, so its values are not market-consistent.

    Args:
        curve: The study's curve. The model only reports how far its own lies from it.
        mean_reversion: k, the speed of reversion, a year.
        long_run_level: theta, the level to which it reverts under Q.
        volatility: sigma, which multiplies the square root.
        initial_value: The short rate today.
        dependence: How the year's chi-square becomes the driver that indices are correlated with:
            "linear" standardises it, and "sankaran" makes it nearly normal.

    Example:
        Its own curve starts at the short rate, here compounded yearly, and not at 2%.

        >>> import esg
        >>> rates = esg.Cir(
        ...     curve=esg.FlatCurve(0.02), mean_reversion=0.1, long_run_level=0.03,
        ...     volatility=0.03, initial_value=0.01
        ... )
        >>> round(float(rates.curve.zero_rate(0.001)), 4)
        0.0101
    """

    name: ClassVar[str] = "cir"

    def log_prices(self, maturities: Floats) -> Floats:
        if self.factor.is_random:
            log_level, loading = self.factor.bond_terms(maturities)
        else:
            loading = decayed_time(self.mean_reversion, maturities)
            log_level = self.long_run_level * (loading - maturities)
        return log_level - loading * self.initial_value

    def warnings(self, horizon: int, risk_price: float) -> list[Notice]:
        return curve_warnings(self) + super().warnings(horizon, risk_price)
