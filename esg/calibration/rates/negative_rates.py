"""A limit on the share of negative rates (Institut des actuaires' note, 5.3.7.2)."""

from __future__ import annotations

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from assumptions.support.arrays import Floats
from assumptions.support.special import ndtr
from esg.rates.model import RateModel
from esg.sampling.draws import Draws
from esg.scenarios.paths import BLOCK_SIZE

_BLOCKS = 8
_BLUR = 2e-4  # a rate this near 0 counts in part, so that a search can follow the share's slope


class NegativeLimit(NamedTuple):
    """At `most` this share of one-year rates is below 0, over year ends 1 to `horizon` under Q.

    Shares are counted on a fixed set of paths, so the study's seed plays no part.
    """

    most: float
    horizon: int

    def share(self, rates: RateModel) -> float:
        return float(np.mean(self._one_year_rates(rates) < -1e-12))

    def smooth_share(self, rates: RateModel) -> float:
        return float(np.mean(ndtr(-self._one_year_rates(rates) / _BLUR)))

    def _one_year_rates(self, rates: RateModel) -> Floats:
        years = max(int(min(self.horizon, rates.curve.last_maturity - 1)), 1)
        paths = rates.simulate(_FixedDraws(0, 0, _BLOCKS * BLOCK_SIZE, years), 1, 0.0)
        return -np.log(paths.zero_coupon[:, 1:, 1])


class _FixedDraws(Draws):
    def normals(self, factor: str, per_year: int = 1) -> Floats:
        return _sobol_blocks(self.horizon, factor, per_year).copy()


@lru_cache(maxsize=8)
def _sobol_blocks(horizon: int, factor: str, per_year: int) -> Floats:
    blocks = (Draws(0, n, BLOCK_SIZE, horizon, "sobol", BLOCK_SIZE) for n in range(_BLOCKS))
    return np.concatenate([draws.normals(factor, per_year) for draws in blocks])
