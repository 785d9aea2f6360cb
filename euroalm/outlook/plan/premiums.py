"""What the real-world premiums add to the forward path, on average."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from assumptions.support.arrays import Floats
from esg.generator.economy import Economy
from esg.real_world.risk_premiums import RATE_KEYS
from esg.sampling.draws import Draws
from esg.scenarios.paths import BLOCK_SIZE, Scenarios
from euroalm.study.study import Study

PRICES_OF_RISK = (*RATE_KEYS, "credit_risk_price", "sovereign_risk_price", "inflation_risk_price")
# Forward rates further ahead than this are left where they are.
_LONGEST_TENOR = 50
_BLOCKS = 4


@dataclass(frozen=True)
class Premiums:
    """The mean of a logarithm under P less its mean under Q, by series and year end.

    The series are "zero_coupon", "relative_prices" and "break_evens", with tenors last; then
    "price_index", and each growth-optimal index over the bank account. One that is absent is 0.
    """

    gaps: Mapping[str, Floats] = field(default_factory=dict)

    def by_tenor(self, name: str, year: int, tenors: Floats) -> Floats:
        """The factor on the prices of these maturities at a year end."""
        if name not in self.gaps:
            return np.ones(len(tenors))
        gaps = self.gaps[name][year]
        known = np.arange(gaps.shape[-1])
        return np.exp(np.apply_along_axis(lambda row: np.interp(tenors, known, row), -1, gaps))

    def in_year(self, name: str, year: int) -> float:
        """The factor on an index's growth during a year."""
        if name not in self.gaps:
            return 1.0
        return float(np.exp(self.gaps[name][year] - self.gaps[name][year - 1]))


def premiums_of(study: Study, years: int) -> Premiums:
    """Both measures run on the same fixed draws, so the study's seed does not move the plan.

    In a Gaussian model the gap is the same on every path, and so is exact.
    """
    keys = study.settings
    if keys.scenarios.is_given() or not keys.real_world.given(*PRICES_OF_RISK) or not years:
        return Premiums()
    economy = study.economy
    tenor = int(min(_LONGEST_TENOR, economy.curve.last_maturity - years))
    gaps: dict[str, Floats] = {}
    for block in range(_BLOCKS):
        draws = Draws(0, block, BLOCK_SIZE, years, "sobol", BLOCK_SIZE)
        real = _series(economy, economy.simulate(draws, tenor, "P"))
        neutral = _series(economy, economy.simulate(draws, tenor, "Q"))
        for name in real:
            gap = np.log(real[name] / neutral[name]).mean(axis=0)
            gaps[name] = gaps.get(name, 0.0) + gap / _BLOCKS
    return Premiums(gaps)


def _series(economy: Economy, paths: Scenarios) -> dict[str, Floats]:
    found = {"zero_coupon": paths.zero_coupon}
    rolled = np.cumprod(np.insert(paths.zero_coupon[:, :-1, 1], 0, 1.0, axis=1), axis=1)
    found |= {name: paths.indices[name] * rolled for name in economy.growth_optimal_indices}
    if paths.credit:
        found["relative_prices"] = paths.credit.relative_prices
    if paths.inflation:
        found["price_index"] = paths.inflation.index
        found["break_evens"] = paths.inflation.real_zero_coupon / paths.zero_coupon
    return found
