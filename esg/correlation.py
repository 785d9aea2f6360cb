"""The `[correlation]` section: how the yearly drivers move together."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Annotated, Self

import numpy as np
from pydantic import model_validator

from assumptions.arrays import Floats
from assumptions.errors import InputError
from assumptions.ranges import CORRELATION
from assumptions.sections import Section

_ROUNDING = 1e-12


class Correlation(Section):
    """A correlation with `rates` is with the short rate's standardised innovation."""

    rates_equity: Annotated[float, CORRELATION] = 0.0
    rates_property: Annotated[float, CORRELATION] = 0.0
    equity_property: Annotated[float, CORRELATION] = 0.0

    @model_validator(mode="after")
    def _is_possible(self) -> Self:
        centre = self.rates_equity * self.rates_property
        reach = math.sqrt((1 - self.rates_equity**2) * (1 - self.rates_property**2))
        if abs(self.equity_property - centre) > reach + _ROUNDING:
            raise InputError(
                "",
                "no three variables have these correlations (the matrix has a negative eigenvalue)",
                "With these rates_equity and rates_property, equity_property must lie between "
                f"{centre - reach:.4f} and {centre + reach:.4f}.",
            )
        return self

    def between(self, first: str, second: str) -> float:
        if first == second:
            return 1.0
        return float(getattr(self, f"{first}_{second}", getattr(self, f"{second}_{first}", 0.0)))

    def loadings(self, drivers: Sequence[str]) -> Floats:
        """Cholesky's triangle, which here also exists at correlations of 1 and -1."""
        lower = np.zeros((len(drivers), len(drivers)))
        for row, first in enumerate(drivers):
            for column, second in enumerate(drivers[: row + 1]):
                left = self.between(first, second) - lower[row] @ lower[column]
                if row == column:
                    lower[row, row] = math.sqrt(left) if left > _ROUNDING else 0.0
                elif lower[column, column]:
                    lower[row, column] = left / lower[column, column]
        return lower
