"""What Vasicek and CIR share: their parameters make a curve, which stands in for the study's."""

from __future__ import annotations

from abc import abstractmethod
from typing import Any, ClassVar, Self

import numpy as np

from assumptions.support.arrays import Floats
from assumptions.support.notices import Notice
from esg.curves.curve import Curve
from esg.pricing.options import SwapOptions
from esg.rates.model import RateModel

COMPARED_YEARS = 30


class OwnCurveModel(RateModel):
    """The parent model, fitted to the one curve that leaves its shift phi at 0.

    A shock to the curve or to the volatility has no meaning in such a model. There the shift comes
    back, so that the scenarios open on exactly the curve that the shock asks for.
    """

    fits_curve: ClassVar[bool] = False
    _study_curve: Curve

    @abstractmethod
    def log_prices(self, maturities: Floats) -> Floats:
        """ln P(0, T), from the parameters alone."""

    def model_post_init(self, context: Any, /) -> None:
        self._study_curve = self.curve
        vars(self)["curve"] = _OwnCurve(self)

    @property
    def study_curve(self) -> Curve:
        return self._study_curve

    def changed(self, **changes: Any) -> Self:
        copy = super().changed(**{**changes, "curve": self._study_curve})
        vars(copy)["curve"] = changes.get("curve", copy.curve)
        return copy

    def curve_gaps(self) -> Floats:
        years = np.arange(1.0, int(min(self._study_curve.last_maturity, COMPARED_YEARS)) + 1)
        return self.curve.zero_rate(years) - self._study_curve.zero_rate(years)

    def prices_of(self, options: SwapOptions) -> Floats:
        return super().prices_of(options.on(self.curve))


def curve_warnings(rates: RateModel) -> list[Notice]:
    """For a model that cannot fit the study's curve, how far its own lies from it."""
    if rates.fits_curve:
        return []
    gaps, widest = rates.curve_gaps(), ""
    if gaps.size:
        year = int(np.abs(gaps).argmax()) + 1
        own, given = (float(each.zero_rate(year)) for each in (rates.curve, rates.study_curve))
        widest = Notice("rates.widest_gap", year=year, own=own, given=given)
    return [Notice("rates.own_curve", model=rates.name, gap=widest)]


class _OwnCurve(Curve):
    def __init__(self, model: OwnCurveModel) -> None:
        self._model = model.model_copy()  # which still has the study's curve, so there is no cycle

    def _discount(self, maturities: Floats) -> Floats:
        return np.exp(self._model.log_prices(maturities))
