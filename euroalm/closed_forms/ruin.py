"""Ruin in the asset-liability model of Deelstra and Janssen, with jumps or none (course, 6.4)."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np
from scipy import special

from assumptions.support.errors import InputError
from assumptions.support.ranges import NON_NEGATIVE, POSITIVE, TERM
from esg.pricing.merton import jump_counts
from euroalm.closed_forms.checks import DRIFT, RUIN_LIMIT, VOLATILITY, require

_TINY = 1e-100


@dataclass(frozen=True)
class AssetLiabilityModel:
    """Assets and liabilities are independent geometric Brownian motions, and ln A may jump.

    Jumps are normal with mean 0. As in the course they are not compensated: they add
    intensity x (exp(jump_volatility^2 / 2) - 1) to the assets' expected return.
    """

    asset_drift: float
    asset_volatility: float
    liability_drift: float = 0.0
    liability_volatility: float = 0.0
    jump_intensity: float = 0.0
    jump_volatility: float = 0.0

    def __post_init__(self) -> None:
        for name, value in vars(self).items():
            kinds = {"drift": DRIFT, "volatility": VOLATILITY, "intensity": NON_NEGATIVE}
            kinds[name.partition("_")[2]].check(value, name)

    @property
    def _trend(self) -> float:
        """The drift of ln(A / L)."""
        convexity = (self.asset_volatility**2 - self.liability_volatility**2) / 2
        return self.asset_drift - self.liability_drift - convexity

    @property
    def _variance(self) -> float:
        return self.asset_volatility**2 + self.liability_volatility**2

    def ruin_at(self, coverage: float, term: float) -> float:
        """The probability that A < L at the term, where A / L is `coverage` today."""
        require(POSITIVE, coverage=coverage)
        require(TERM, term=term)
        counts, odds = jump_counts(self.jump_intensity * term)
        spreads = np.sqrt(self._variance * term + counts * self.jump_volatility**2)
        margin = math.log(coverage) + self._trend * term
        return float(odds @ special.ndtr(-margin / np.maximum(spreads, _TINY)))

    def ruin_before(self, coverage: float, term: float) -> float:
        """The probability that A < L at any time up to the term, by the reflection principle."""
        if self.jump_intensity and self.jump_volatility:
            fault = "with jumps, ruin before a date has no closed form"
            raise InputError("jump_intensity", fault, "Use ruin_at, which is a lower bound.")
        at_term, margin = self.ruin_at(coverage, term), math.log(coverage)
        if margin <= 0 or not self._variance:
            return 1.0 if margin <= 0 else at_term
        reflected = special.log_ndtr(
            (self._trend * term - margin) / math.sqrt(self._variance * term)
        )
        return at_term + math.exp(reflected - 2 * self._trend * margin / self._variance)

    def target_capital(self, liabilities: float, limit: float, term: float = 1.0) -> float:
        """The assets to hold above today's liabilities, for `ruin_at` to be `limit`."""
        from scipy.optimize import brentq

        require(POSITIVE, liabilities=liabilities)
        require(RUIN_LIMIT, limit=limit)
        margin = brentq(lambda log: self.ruin_at(math.exp(log), term) - limit, -600, 600)
        return liabilities * math.expm1(margin)
