"""The `[real_world]` section: what P adds to Q."""

from __future__ import annotations

from typing import Annotated

from assumptions.ranges import Range
from assumptions.sections import Section

PREMIUM = Range(-0.25, 0.25, fraction=True)


class RealWorld(Section):
    """A premium is the expected return above the short rate, continuously compounded."""

    rate_risk_price: Annotated[float, Range(-1, 1, fraction=True)] = 0.0
    equity_premium: Annotated[float, PREMIUM] = 0.0
    property_premium: Annotated[float, PREMIUM] = 0.0

    def premium(self, index: str) -> float:
        return float(getattr(self, f"{index}_premium"))
