"""One corrupt value widens the bands of its own tests so much that none of them can fail."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from assumptions.support.arrays import Floats
from assumptions.support.notices import Notice
from esg.scenarios.paths import Measure
from esg.validation.bands import BandOutcome, Point, Sample
from esg.validation.checks.martingales import BOND_TENORS, is_by_year

# Over six standard deviations for an index with a volatility of 50%.
LARGEST_RETURN = 20.0
# No volatility is too high for a deflator under P, which holds the prices of risk, or for a very
# long bond. Their limit is higher by this many deviations of their own log returns: a lognormal
# return then needs over 7.4 deviations to pass it, whatever its volatility.
_MORE_DEVIATIONS = 5


class Strays:
    """Each series' largest deflated return over one year, on any one scenario."""

    def __init__(self, measure: Measure) -> None:
        self._measure = measure
        self._largest: dict[Notice, Floats] = {}
        self._log_sums: dict[Notice, Floats] = {}  # the count, the sum, and the sum of squares

    def add(self, samples: Sequence[Sample]) -> None:
        """Each bond needs its sample over the whole term too."""
        by_name = {each.name: each for each in samples}
        for yearly in filter(is_by_year, samples):
            name, returns = yearly.name.figures["test"], yearly.values
            if self._measure == "P" or name.figures.get("tenor", 0) > max(BOND_TENORS):
                logs = np.log(returns[np.isfinite(returns) & (returns > 0)])
                sums = np.array([logs.size, logs.sum(), (logs**2).sum()])
                self._log_sums[name] = self._log_sums.get(name, 0.0) + sums
            if name.code == "validation.name.zero_coupon":
                # After rates have exploded, a bond can soar and still be worth nothing.
                returns = np.minimum(returns, by_name[name].values)
            self._largest[name] = np.maximum(self._largest.get(name, 0.0), returns.max(axis=0))

    @property
    def outcome(self) -> BandOutcome:
        points = []
        for name, by_year in self._largest.items():
            label = Notice("validation.point.in_year", series=name, year=int(by_year.argmax()) + 1)
            points.append(
                Point(label, 1.0, float(by_year.max()), 0.0, 0.0, self._limit(name), True)
            )
        return BandOutcome(Notice("validation.name.largest_return"), tuple(points))

    def _limit(self, name: Notice) -> float:
        count, total, squares = self._log_sums.get(name, np.zeros(3))
        variance = squares / count - (total / count) ** 2 if count else 0.0
        return float(LARGEST_RETURN * np.exp(_MORE_DEVIATIONS * np.sqrt(max(variance, 0.0))))
