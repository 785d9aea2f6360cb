"""A figure that carries its sampling error, apart for each independent source of it."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass, field

from assumptions.support.arrays import Floats
from esg.sampling.estimator import Estimate

Scores = Mapping[str, Floats]
# Today's valuation, the draws of year 1, the paths that follow them, and the proxy.
SOURCES = ("today", "outer", "inner", "proxy")


@dataclass(frozen=True)
class Noisy:
    """`scores[source]` has what each independent group of draws adds to the error.

    Runs on common draws have the same groups, so the error of their difference comes out right.
    A source may have parts, such as "proxy.fit".
    """

    value: float
    scores: Scores = field(default_factory=dict)

    def error_from(self, source: str = "") -> float:
        own = (each for name, each in self.scores.items() if name.startswith(source))
        return math.sqrt(sum(float((each**2).sum()) for each in own))

    @property
    def error(self) -> float:
        return self.error_from()

    @property
    def estimate(self) -> Estimate:
        return Estimate(float(self.value), self.error)

    def __add__(self, other: Noisy | float) -> Noisy:
        if not isinstance(other, Noisy):
            return Noisy(self.value + other, self.scores)
        scores = dict(self.scores)
        for name, each in other.scores.items():
            scores[name] = scores[name] + each if name in scores else each
        return Noisy(self.value + other.value, scores)

    def __mul__(self, factor: float) -> Noisy:
        return Noisy(self.value * factor, {name: s * factor for name, s in self.scores.items()})

    def __sub__(self, other: Noisy | float) -> Noisy:
        return self + other * -1.0

    def over(self, other: Noisy, least: float = 0.0) -> Noisy:
        """The ratio, which is NaN unless `other` is above `least`."""
        if not other.value > least:
            return Noisy(math.nan, {name: s * math.nan for name, s in other.scores.items()})
        ratio = self.value / other.value
        return Noisy(ratio, ((self - other * ratio) * (1 / other.value)).scores)
