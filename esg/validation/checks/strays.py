"""One corrupt value widens the bands of its own tests so much that none of them can fail."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from assumptions.support.arrays import Floats
from assumptions.support.notices import Notice
from esg.validation.bands import BandOutcome, Point, Sample
from esg.validation.checks.martingales import is_by_year

# Over six standard deviations for an index with a volatility of 50%.
LARGEST_RETURN = 20.0


class Strays:
    """Each series' largest deflated return over one year, on any one scenario drawn under Q."""

    def __init__(self) -> None:
        self._largest: dict[Notice, Floats] = {}

    def add(self, samples: Sequence[Sample]) -> None:
        by_name = {each.name: each for each in samples}
        for yearly in filter(is_by_year, samples):
            name, returns = yearly.name.figures["test"], yearly.values
            if name.code == "validation.name.zero_coupon":
                # After rates have exploded, a bond can soar and still be worth nothing.
                returns = np.minimum(returns, by_name[name].values)
            self._largest[name] = np.maximum(self._largest.get(name, 0.0), returns.max(axis=0))

    @property
    def outcome(self) -> BandOutcome:
        points = []
        for name, by_year in self._largest.items():
            label = Notice("validation.point.in_year", series=name, year=int(by_year.argmax()) + 1)
            points.append(Point(label, 1.0, float(by_year.max()), 0.0, 0.0, LARGEST_RETURN, True))
        return BandOutcome(Notice("validation.name.largest_return"), tuple(points))
