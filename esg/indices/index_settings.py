"""The `[equity]` and `[property]` sections."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Annotated, ClassVar

from assumptions.support.ranges import INCOME_RATE
from esg.catalogue import ModelChoice


class IndexSettings(ModelChoice):
    """The model of a total-return index, and the income that it pays out."""

    catalogue: ClassVar[Mapping[str, str]] = {
        "black-scholes": "esg.indices.black_scholes:BlackScholes",
        "growth-optimal": "esg.indices.growth_optimal:GrowthOptimal",
        "merton": "esg.indices.merton:Merton",
        "heston": "esg.indices.heston:Heston",
        "bates": "esg.indices.bates:Bates",
    }
    model: str = "black-scholes"
    income_yield: Annotated[float, INCOME_RATE] = 0.0
    """The yearly dividends or rents, paid out of the total return."""
