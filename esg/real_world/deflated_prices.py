"""The five martingale tests of Armel and Planchet's deflator paper (3.2.3), year by year."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from assumptions.support.arrays import Floats
from assumptions.support.notices import Notice
from assumptions.support.special import stdtrit
from esg.sampling.estimator import student_widening
from esg.sampling.running_mean import RunningMean
from esg.scenarios.names import series_name
from esg.scenarios.paths import Scenarios, ScenarioSource, block_count, forward_prices

TENORS = (0, 5, 10, 20)
# In exactly known standard errors. A hundred means are tested, and one in twenty would fail at 2.
TOLERANCE = 4.0
_ROUNDING = 1e-10


@dataclass(frozen=True)
class DeflatedPrice:
    """The mean of deflator x price at each year end, and today's price that it must equal.

    `by_construction` marks a product that is the same on every path, and so proves nothing.
    `tolerance` is the largest gap that passes, in standard errors.
    """

    name: Notice
    years: Floats
    expected: Floats
    mean: Floats
    standard_error: Floats
    by_construction: bool
    tolerance: float = TOLERANCE

    @property
    def worst_gap(self) -> float:
        """In standard errors."""
        noise = np.maximum(self.standard_error, _ROUNDING * self.expected)
        return float(np.max(np.abs(self.mean - self.expected) / noise))

    @property
    def passed(self) -> bool:
        return self.worst_gap <= self.tolerance


def deflated_prices(
    source: ScenarioSource, horizon: int, blocks: int | None = None
) -> list[DeflatedPrice]:
    """The deflator, zero-coupon bonds of 5, 10 and 20 years, and equity, up to the curve's end.

    From all the scenarios, or from the first few `blocks`.
    """
    running, count = RunningMean(source.group_size), 0
    for number in range(block_count(source.count))[:blocks]:
        values = _deflated(source.block(number, horizon, max(TENORS)))
        running.add(values)
        count += len(values)
    limit = _tolerance(count, source.group_size)
    years = np.arange(horizon + 1.0)
    bonds = forward_prices(source.curve, horizon, max(TENORS))[:, TENORS].T
    today = np.vstack([bonds * source.curve.discount(years), np.ones(horizon + 1)])
    bond_names = [Notice("validation.name.zero_coupon", tenor=tenor) for tenor in TENORS[1:]]
    names = [series_name("deflator"), *bond_names, series_name("equity")]
    tests = []
    for name, *columns in zip(names, today, running.mean, running.standard_error, strict=True):
        kept = np.isfinite(columns[0]) & (years > 0)
        if kept.any():
            expected, mean, error = (column[kept] for column in columns)
            fixed = np.all(np.maximum(error, np.abs(mean - expected)) < _ROUNDING * expected)
            tests.append(
                DeflatedPrice(name, years[kept], expected, mean, error, bool(fixed), limit)
            )
    return tests


def _tolerance(count: int, group_size: int) -> float:
    """Student's quantile for the same odds as `TOLERANCE`: a few groups can agree by luck.

    The errors are widened already, but only by enough for a 95% interval.
    """
    groups, odds = -(-count // group_size), math.erfc(TOLERANCE / math.sqrt(2)) / 2
    return float(stdtrit(max(groups - 1, 1), 1 - odds)) / student_widening(groups, group_size)


def _deflated(scenarios: Scenarios) -> Floats:
    prices = [scenarios.zero_coupon[..., tenor] for tenor in TENORS]
    return np.stack([*prices, scenarios.indices["equity"]], axis=1) * scenarios.deflator[:, None]
