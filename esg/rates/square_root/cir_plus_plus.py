"""The CIR++ model: a square-root factor shifted to fit the curve."""

from __future__ import annotations

from typing import ClassVar, Literal

from assumptions.support.notices import Notice
from esg.curves.curve import Curve
from esg.rates.model import Innovation
from esg.rates.search import Search
from esg.rates.square_root.process import SquareRoot
from esg.rates.square_root.sankaran import sankaran_innovation
from esg.rates.square_root.shifted_cir import (
    InitialValue,
    Level,
    ShiftedCir,
    Speed,
    Volatility,
    Walk,
)


class CirPlusPlus(ShiftedCir):
    """A shifted square-root short rate: r = x + phi(t), dx = k (theta - x) dt + sigma sqrt(x) dW.

    phi fits the curve exactly and is the floor of r, as x is never negative. Feller's condition,
    2 k theta >= sigma^2, need not hold. Paths and prices are exact. Under P the price of risk is
    lambda sqrt(x) / sigma.

    Args:
        curve: The curve that the scenarios open on.
        mean_reversion: k, the speed of reversion, a year.
        long_run_level: theta, the level to which it reverts under Q.
        volatility: sigma, which multiplies the square root.
        initial_value: x today.
        dependence: How the year's chi-square becomes the driver that indices are correlated with:
            "linear" standardises it, and "sankaran" makes it nearly normal.

    Example:
        The mean deflator at ten years gives back the curve's price, 1.02 ** -10.

        >>> import esg
        >>> rates = esg.CirPlusPlus(
        ...     curve=esg.FlatCurve(0.02), mean_reversion=0.1, long_run_level=0.03,
        ...     volatility=0.03, initial_value=0.01
        ... )
        >>> source = esg.Simulation(esg.Economy(rates), 128, sampling="antithetic")
        >>> round(float(source.block(0, 10, 1).deflator[:, 10].mean()), 2)
        0.82
    """

    name: ClassVar[str] = "cir++"
    volatility_names = ("volatility",)
    feller_names = (("mean_reversion", "long_run_level", "volatility"),)
    mean_reversion: Speed
    long_run_level: Level
    volatility: Volatility
    initial_value: InitialValue
    dependence: Literal["linear", "sankaran"] = "linear"

    @classmethod
    def searches(cls, curve: Curve) -> dict[str, Search]:
        return {
            "mean_reversion": Search(1e-3, 3, (0.03, 0.1, 0.02), offset=0),
            "long_run_level": Search(1e-3, 1, (0.5, 0.05, 0.1), offset=0),
            "volatility": Search(1e-4, 1, (0.03, 0.05, 0.02), offset=0),
            "initial_value": Search(0, 0.5, (0.01, 0.02, 0.15), offset=0.005),
        }

    @property
    def factor(self) -> SquareRoot:
        inflow = self.mean_reversion * self.long_run_level
        return SquareRoot(self.mean_reversion, inflow, self.volatility)

    @property
    def factors(self) -> list[tuple[SquareRoot, float]]:
        return [(self.factor, self.initial_value)]

    def warnings(self, horizon: int, risk_price: float) -> list[Notice]:
        found = super().warnings(horizon, risk_price)
        if self.dependence == "sankaran" and self.is_random and self.factor.degrees_of_freedom < 1:
            found.append(Notice("rates.rough_sankaran"))
        return found

    def _innovation(self, walks: list[Walk], risk_price: float) -> Innovation:
        if self.dependence == "linear":
            return super()._innovation(walks, risk_price)
        return sankaran_innovation(*walks[0], risk_price)
