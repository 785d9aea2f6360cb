"""The Black-Scholes index."""

from __future__ import annotations

from typing import Annotated, ClassVar

import numpy as np

from assumptions.arrays import Floats
from assumptions.ranges import Range
from esg.indices.model import IndexModel


class BlackScholes(IndexModel):
    """dS / S = r dt + sigma dW."""

    name: ClassVar[str] = "black-scholes"
    volatility: Annotated[float, Range(0, 1, fraction=True)]

    @property
    def is_random(self) -> bool:
        return self.volatility > 0

    def yearly_volatility(self, horizon: int) -> Floats:
        return np.full(horizon, self.volatility)
