"""The risky asset of Armel and Planchet's deflator paper."""

from __future__ import annotations

from typing import ClassVar

import numpy as np

from assumptions.support.arrays import Floats
from esg.indices.model import IndexModel


class GrowthOptimal(IndexModel):
    """dS / S = r dt + l dW under Q, where l is the price of rate risk and W the rates' driver.

    It is the mix of bonds and cash that grows fastest under P, and the inverse of the deflator of
    rate risk. So `[real_world]` sets its volatility, even under Q, and it has no parameter, no
    driver and no premium of its own.
    """

    name: ClassVar[str] = "growth-optimal"

    @property
    def is_random(self) -> bool:
        return False

    def yearly_volatility(self, horizon: int) -> Floats:
        return np.zeros(horizon)
