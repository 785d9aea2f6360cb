"""The Black-Scholes index."""

from __future__ import annotations

from typing import Annotated, Any, ClassVar

import numpy as np

from assumptions.support.arrays import Floats
from assumptions.support.ranges import Range
from esg.indices.model import IndexModel
from esg.rates.by_year import ByYear, each_year

VOLATILITY = Range(0, 1, fraction=True)


class BlackScholes(IndexModel):
    """A lognormal total-return index: dS / S = r dt + sigma(t) dW.

    r is the short rate of the economy's rate model. There is no smile. Yearly steps are exact.

    Args:
        volatility: A constant, or a list for years 1, 2, ... whose last value goes on. It is that
            of each year's return above the bank account, and so is not an implied volatility.

    Example:
        >>> BlackScholes(volatility=[0.25, 0.2]).yearly_volatility(3).tolist()
        [0.25, 0.2, 0.2]
    """

    name: ClassVar[str] = "black-scholes"
    volatility: Annotated[float | tuple[float, ...], ByYear(VOLATILITY)]

    @property
    def is_random(self) -> bool:
        return bool(np.any(self.volatility))

    def yearly_volatility(self, horizon: int) -> Floats:
        return each_year(self.volatility, horizon)

    def _scaled(self, factor: float) -> dict[str, Any]:
        scaled = (factor * np.array(self.volatility)).tolist()
        return super()._scaled(factor) | {"volatility": scaled}
