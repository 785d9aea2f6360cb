"""The `[validation]` section."""

from __future__ import annotations

from typing import Annotated, NamedTuple

from assumptions.support.ranges import Range
from assumptions.support.sections import Section


class Tolerances(NamedTuple):
    """`mean` and `worst` are shares of the market's volatility, and `drift` is a rate a year."""

    mean: float
    worst: float
    drift: float


class ValidationSettings(Section):
    """The gaps that are accepted beside the sampling error.

    The Institut des actuaires' note (5.4.4.2) limits the mean relative error, typically to between
    10 and 20%, and the largest one, for which it gives no figure.
    """

    tolerance: Annotated[float, Range(0, 1, fraction=True)] | None = None
    """The weighted mean relative error in volatility of each kind of option; 0.15 if absent."""
    worst_tolerance: Annotated[float, Range(0, 2, fraction=True)] | None = None
    """That of any one option of 5 years or more; twice `tolerance` if absent."""
    drift_tolerance: Annotated[float, Range(0, 0.01, fraction=True)] = 0.00005
    """A yearly drift of any deflated price: room for time steps and a file's rounding."""

    @property
    def sets_tolerance(self) -> bool:
        return self.tolerance is not None or self.worst_tolerance is not None

    @property
    def tolerances(self) -> Tolerances:
        mean = 0.15 if self.tolerance is None else self.tolerance
        worst = 2 * mean if self.worst_tolerance is None else self.worst_tolerance
        return Tolerances(mean, worst, self.drift_tolerance)
