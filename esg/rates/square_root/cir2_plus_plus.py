"""The CIR2++ model: two independent square-root factors shifted to fit the curve."""

from __future__ import annotations

from typing import ClassVar

import numpy as np

from assumptions.support.notices import Notice
from esg.curves.curve import Curve
from esg.rates.model import two_factor_collapse
from esg.rates.search import Search
from esg.rates.square_root.cir_plus_plus import CirPlusPlus
from esg.rates.square_root.process import SquareRoot
from esg.rates.square_root.shifted_cir import InitialValue, Level, ShiftedCir, Speed, Volatility

_STARTS = {
    "mean_reversion": ((0.5, 0.1, 0.3), (0.03, 0.02, 0.08)),
    "long_run_level": ((0.02, 0.1, 0.1), (0.3, 0.05, 0.05)),
    "volatility": ((0.05, 0.03, 0.02), (0.03, 0.02, 0.05)),
    "initial_value": ((0.005, 0.01, 0.1), (0.005, 0.1, 0.02)),
}


class Cir2PlusPlus(ShiftedCir):
    """Two square-root factors: r = x + y + phi(t), with phi fitted to the curve.

    Each follows dx = k (theta - x) dt + sigma sqrt(x) dW, independently of the other. Paths and
    caps are exact. Swaptions take the exercise boundary as straight, which underprices slightly.

    Args:
        curve: The curve that the scenarios open on.
        mean_reversion_1, mean_reversion_2: k of x and of y, a year.
        long_run_level_1, long_run_level_2: theta of each, under Q.
        volatility_1, volatility_2: sigma of each.
        initial_value_1, initial_value_2: x and y today.

    Example:
        The mean deflator at ten years gives back the curve's price, 1.02 ** -10.

        >>> import esg
        >>> rates = esg.Cir2PlusPlus(
        ...     curve=esg.FlatCurve(0.02), mean_reversion_1=0.5, long_run_level_1=0.02,
        ...     volatility_1=0.04, initial_value_1=0.01, mean_reversion_2=0.05,
        ...     long_run_level_2=0.03, volatility_2=0.02, initial_value_2=0.01
        ... )
        >>> source = esg.Simulation(esg.Economy(rates), 128, sampling="antithetic")
        >>> round(float(source.block(0, 10, 1).deflator[:, 10].mean()), 2)
        0.82
    """

    name: ClassVar[str] = "cir2++"
    price_tolerance = 1e-3
    volatility_names = ("volatility_1", "volatility_2")
    feller_names = (
        ("mean_reversion_1", "long_run_level_1", "volatility_1"),
        ("mean_reversion_2", "long_run_level_2", "volatility_2"),
    )
    special_case = CirPlusPlus
    mean_reversion_1: Speed
    long_run_level_1: Level
    volatility_1: Volatility
    initial_value_1: InitialValue
    mean_reversion_2: Speed
    long_run_level_2: Level
    volatility_2: Volatility
    initial_value_2: InitialValue

    @classmethod
    def searches(cls, curve: Curve) -> dict[str, Search]:
        found = {}
        for number in (1, 2):
            for name, search in CirPlusPlus.searches(curve).items():
                # Each half of a CIR++ fit must lie within the bounds.
                low = search.low / 2 if name == "long_run_level" else search.low
                starts = _STARTS[name][number - 1]
                found[f"{name}_{number}"] = search._replace(low=low, starts=starts)
        return found

    @classmethod
    def matching(cls, special_case: CirPlusPlus) -> dict[str, float]:
        """Two CIR factors with the same k and sigma add up to one."""
        half = {name: getattr(special_case, name) for name in _STARTS}
        half["long_run_level"] /= 2
        half["initial_value"] /= 2
        return {f"{name}_{number}": value for number in (1, 2) for name, value in half.items()}

    @property
    def factors(self) -> list[tuple[SquareRoot, float]]:
        rows = ([getattr(self, f"{name}_{number}") for name in _STARTS] for number in (1, 2))
        return [(SquareRoot(k, k * theta, sigma), start) for k, theta, sigma, start in rows]

    def collapse(self) -> Notice | None:
        speeds = np.array([factor.speed for factor, _ in self.factors])
        variances = [factor.variance(np.array(start), 10.0) for factor, start in self.factors]
        return two_factor_collapse(speeds, np.array(variances))
