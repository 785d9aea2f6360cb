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
    """Assets A and liabilities L as independent geometric Brownian motions, where ln A may jump.

    Jumps are normal with mean 0. As in the course they are not compensated: they add intensity
    x (exp(jump_volatility^2 / 2) - 1) to the assets' expected return.

    Attributes:
        asset_drift: The assets' expected return, without the jumps.
        asset_volatility: Their volatility, without the jumps.
        liability_drift: The liabilities' expected growth.
        liability_volatility: Their volatility.
        jump_intensity: The mean number of jumps in a year.
        jump_volatility: The standard deviation of a jump in ln A.

    Example:
        >>> from euroalm.closed_forms import AssetLiabilityModel
        >>> model = AssetLiabilityModel(asset_drift=0.02, asset_volatility=0.2)
        >>> round(model.ruin_at(coverage=1, term=1), 6)  # ln A has no trend: 0.02 - 0.2^2 / 2
        0.5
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
        """Give the probability that the assets are below the liabilities at a date.

        Args:
            coverage: A / L today.
            term: In years.

        Returns:
            The probability that A < L at the term, whatever happened before.

        Example:
            >>> from euroalm.closed_forms import AssetLiabilityModel
            >>> model = AssetLiabilityModel(asset_drift=0.02, asset_volatility=0.2)
            >>> round(model.ruin_at(1.2, term=1), 3)  # N(-ln(1.2) / 0.2)
            0.181
        """
        require(POSITIVE, coverage=coverage)
        require(TERM, term=term)
        return self._ruin_at(math.log(coverage), term)

    def _ruin_at(self, log_coverage: float, term: float) -> float:
        """Unchecked, since a search tries coverages that no user may give."""
        counts, odds = jump_counts(self.jump_intensity * term)
        spreads = np.sqrt(self._variance * term + counts * self.jump_volatility**2)
        margin = log_coverage + self._trend * term
        return float(odds @ special.ndtr(-margin / np.maximum(spreads, _TINY)))

    def ruin_before(self, coverage: float, term: float) -> float:
        """Give the probability of ruin at any time up to a date, in a model with no jumps.

        Args:
            coverage: A / L today.
            term: In years.

        Returns:
            The probability that A < L at some time, by the reflection principle.

        Example:
            >>> from euroalm.closed_forms import AssetLiabilityModel
            >>> model = AssetLiabilityModel(asset_drift=0.02, asset_volatility=0.2)
            >>> round(model.ruin_before(1.2, term=1), 3)  # with no trend, twice ruin_at
            0.362
        """
        if self.jump_intensity and self.jump_volatility:
            raise InputError.of("jump_intensity", "closed_forms.jumps")
        at_term, margin = self.ruin_at(coverage, term), math.log(coverage)
        if margin <= 0 or not self._variance:
            return 1.0 if margin <= 0 else at_term
        reflected = special.log_ndtr(
            (self._trend * term - margin) / math.sqrt(self._variance * term)
        )
        return at_term + math.exp(reflected - 2 * self._trend * margin / self._variance)

    def target_capital(self, liabilities: float, limit: float, term: float = 1.0) -> float:
        """Find the capital that brings `ruin_at` down to a limit.

        Args:
            liabilities: L today.
            limit: The accepted probability of ruin, such as 0.005.
            term: In years.

        Returns:
            The assets to hold above today's liabilities.

        Example:
            >>> from euroalm.closed_forms import AssetLiabilityModel
            >>> model = AssetLiabilityModel(asset_drift=0.02, asset_volatility=0.2)
            >>> round(model.target_capital(100, limit=0.005), 1)  # 100 (exp(0.2 x 2.576) - 1)
            67.4
        """
        from scipy.optimize import brentq

        require(POSITIVE, liabilities=liabilities)
        require(RUIN_LIMIT, limit=limit)
        require(TERM, term=term)
        margin = brentq(lambda log: self._ruin_at(log, term) - limit, -600, 600)
        return liabilities * math.expm1(margin)
