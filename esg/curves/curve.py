"""The interface of a risk-free curve, and the two plain ones."""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from assumptions.support.arrays import Floats
from assumptions.support.errors import InputError

Compounding = Literal["annual", "continuous"]


class Curve(ABC):
    """A risk-free curve: discount factors from the valuation date, with times in years.

    Use `FlatCurve`, `TableCurve` or `SmithWilsonCurve`. A curve of your own defines `_discount`.

    Attributes:
        last_maturity: Where the curve stops. Asking for more raises an `InputError`.

    Example:
        >>> class Halving(Curve):
        ...     def _discount(self, maturities):
        ...         return 0.5 ** (maturities / 35)
        >>> float(Halving().discount(70))
        0.25
    """

    last_maturity: float = math.inf

    @abstractmethod
    def _discount(self, maturities: Floats) -> Floats: ...

    def discount(self, maturities: ArrayLike) -> Floats:
        """The price today of 1 paid at each maturity.

        Args:
            maturities: In years, from 0 to `last_maturity`: a number or an array.

        Returns:
            An array of the same shape.

        Example:
            >>> FlatCurve(0.25).discount([0, 1, 2]).round(6).tolist()
            [1.0, 0.8, 0.64]
        """
        times = np.asarray(maturities, dtype=float)
        if times.size and (times.min() < 0 or times.max() > self.last_maturity):
            wanted = times.min() if times.min() < 0 else times.max()
            raise InputError.of("curve", "curves.too_short", last=self.last_maturity, wanted=wanted)
        return self._discount(times)

    def zero_rate(self, maturities: ArrayLike) -> Floats:
        """Spot rates with annual compounding, as EIOPA publishes them.

        Args:
            maturities: In years, above 0: a number or an array.

        Returns:
            An array of the same shape, in fractions.

        Example:
            >>> round(float(FlatCurve(0.02, "continuous").zero_rate(10)), 6)  # exp(0.02) - 1
            0.020201
        """
        times = np.asarray(maturities, dtype=float)
        return np.expm1(-np.log(self.discount(times)) / times)


class FlatCurve(Curve):
    """One rate at every maturity.

    Args:
        rate: As a fraction: 0.02 is 2%.
        compounding: "annual" or "continuous".

    Example:
        >>> round(float(FlatCurve(0.02).discount(10)), 4)  # 1.02 ** -10
        0.8203
    """

    def __init__(self, rate: float, compounding: Compounding = "annual") -> None:
        self._intensity = float(continuous_rates(rate, compounding))

    def _discount(self, maturities: Floats) -> Floats:
        return np.exp(-self._intensity * maturities)


class TableCurve(Curve):
    """Spot rates joined by constant forward rates. It stops at its last maturity.

    Args:
        maturities: In years, distinct and above 0, in any order.
        rates: The spot rate at each maturity, as a fraction.
        compounding: "annual" or "continuous".

    Example:
        >>> curve = TableCurve([1, 3], [0.01, 0.03], "continuous")
        >>> round(float(-np.log(curve.discount(2))), 6)  # 1%, then a year at the forward of 4%
        0.05
    """

    def __init__(
        self, maturities: ArrayLike, rates: ArrayLike, compounding: Compounding = "annual"
    ) -> None:
        times, log_prices = sorted_log_prices(maturities, rates, compounding)
        self._times, self._log_prices = np.append(0.0, times), np.append(0.0, log_prices)
        self.last_maturity = float(times[-1])

    def _discount(self, maturities: Floats) -> Floats:
        return np.exp(np.interp(maturities, self._times, self._log_prices))


def continuous_rates(rates: ArrayLike, compounding: Compounding) -> Floats:
    if compounding not in ("annual", "continuous"):
        raise InputError.of("compounding", "curves.unknown_compounding", given=compounding)
    given = np.asarray(rates, dtype=float)
    return np.log1p(given) if compounding == "annual" else given


def sorted_log_prices(
    maturities: ArrayLike, rates: ArrayLike, compounding: Compounding
) -> tuple[Floats, Floats]:
    times, intensities = np.asarray(maturities, dtype=float), continuous_rates(rates, compounding)
    distinct = times.ndim == 1 and 0 < times.size == np.unique(times).size
    if not (distinct and times.shape == intensities.shape and times.min() > 0):
        raise InputError.of("curve", "curves.unpaired")
    order = np.argsort(times)
    return times[order], -(times * intensities)[order]
