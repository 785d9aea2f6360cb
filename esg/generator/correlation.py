"""The `[correlation]` section: how the yearly drivers move together."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from typing import Annotated, Self

import numpy as np
from pydantic import model_validator

from assumptions.support.arrays import Floats
from assumptions.support.errors import InputError
from assumptions.support.ranges import CORRELATION
from assumptions.support.sections import Section

_ROUNDING = 1e-12


class Correlation(Section):
    """How the yearly drivers move together: the `[correlation]` section.

    `rates` is the short rate's standardised surprise, `real` the real rate, `inflation` the price
    index, `credit` the credit cycle and `sovereign` that of sovereign spreads. Two drivers with no
    key are related only through the drivers that both have a key with. Values that no variables
    can have are refused.

    Args:
        rates_equity: Between the short rate's yearly surprise and equity.
        rates_property: Between the short rate's yearly surprise and property.
        equity_property: Between equity and property.
        rates_real: Between nominal and real rates.
        rates_inflation: Between nominal rates and the price index.
        real_inflation: Between the real rate and the price index.
        equity_credit: Between equity and the credit cycle. Negative: spreads widen as equity falls.
        equity_sovereign: Between equity and the cycle of sovereign spreads.
        credit_sovereign: Between the corporate and the sovereign cycle.

    Example:
        >>> correlation = Correlation(rates_equity=0.6)
        >>> correlation.between("equity", "rates")
        0.6
        >>> correlation.loadings(["rates", "equity"]).round(6).tolist()
        [[1.0, 0.0], [0.6, 0.8]]
    """

    rates_equity: Annotated[float, CORRELATION] = 0.0
    rates_property: Annotated[float, CORRELATION] = 0.0
    equity_property: Annotated[float, CORRELATION] = 0.0
    rates_real: Annotated[float, CORRELATION] = 0.0
    rates_inflation: Annotated[float, CORRELATION] = 0.0
    real_inflation: Annotated[float, CORRELATION] = 0.0
    equity_credit: Annotated[float, CORRELATION] = 0.0
    equity_sovereign: Annotated[float, CORRELATION] = 0.0
    credit_sovereign: Annotated[float, CORRELATION] = 0.0

    @model_validator(mode="after")
    def _is_possible(self) -> Self:
        for first, second in (("equity", "property"), ("real", "inflation"), ("equity", "credit")):
            one, other = self.between("rates", first), self.between("rates", second)
            centre, reach = one * other, math.sqrt((1 - one**2) * (1 - other**2))
            if abs(self.between(first, second) - centre) > reach + _ROUNDING:
                keys = [f"rates_{name}" for name in (first, second) if self.has_key("rates", name)]
                between = {"low": centre - reach, "high": centre + reach}
                pair, code = f"{first}_{second}", "calibration.impossible_correlations"
                raise InputError.of("", code, keys=keys, key=pair, **between)
        lower = self.loadings(["rates", "equity", "credit", "sovereign"])
        stated = [self.equity_sovereign, self.credit_sovereign, 1.0]
        if not np.allclose(lower[1:] @ lower[-1], stated, rtol=0, atol=1e-9):
            raise InputError.of("", "credit.impossible_sovereign")
        return self

    def has_key(self, first: str, second: str) -> bool:
        """Whether the section has a key for these two drivers, in either order."""
        return hasattr(self, f"{first}_{second}") or hasattr(self, f"{second}_{first}")

    def between(self, first: str, second: str) -> float:
        """The stated correlation of two drivers, in either order; 0 if they have no key."""
        if first == second:
            return 1.0
        return float(getattr(self, f"{first}_{second}", getattr(self, f"{second}_{first}", 0.0)))

    def loadings(self, drivers: Sequence[str]) -> Floats:
        """Each of `drivers`, by row, as a mix of independent shocks, by column.

        This is Cholesky's lower triangle, which here also exists at correlations of 1 and -1.
        """
        lower = np.zeros((len(drivers), len(drivers)))
        for row, first in enumerate(drivers):
            for column, second in enumerate(drivers[: row + 1]):
                left = self.between(first, second) - lower[row] @ lower[column]
                if row == column:
                    lower[row, row] = math.sqrt(left) if left > _ROUNDING else 0.0
                elif lower[column, column] and self.has_key(first, second):
                    lower[row, column] = left / lower[column, column]
        return lower

    def own_shocks(self, drivers: Mapping[str, Floats]) -> dict[str, Floats]:
        """Undo `loadings`: from correlated `drivers` to their independent, standardised shocks.

        A driver that those before it explain in full has none.
        """
        names, shocks = list(drivers), dict[str, Floats]()
        for index, (name, row) in enumerate(zip(names, self.loadings(names), strict=True)):
            if row[index]:
                explained = sum(row[names.index(other)] * shocks[other] for other in shocks)
                shocks[name] = (drivers[name] - explained) / row[index]
        return shocks
