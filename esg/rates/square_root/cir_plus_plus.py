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
    """r = x + phi(t), dx = k (theta - x) dt + sigma sqrt(x) dW, with phi fitted to the curve.

    Paths and prices are exact. `dependence` names the transform that turns the year's chi-square
    into the driver that indices are correlated with.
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
