"""How much a reproduction simulates, and the statistics that it takes."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, NamedTuple, TypeVar

import numpy as np

from assumptions.support.arrays import Floats
from esg.sampling.estimator import Estimate, Estimator
from esg.scenarios.paths import Scenarios, ScenarioSource, blocks_of, one_by_one
from reports.papers.results import ChartSeries
from reports.papers.rows import PaperUnit

if TYPE_CHECKING:
    from alm.valuation.results import Valuation
    from euroalm.study.study import Study

Case = TypeVar("Case")
MILLIONS = PaperUnit(2, " M")


class Effort(NamedTuple):
    """Tests run a `share` of the paths, and fewer cases. A long part may `tell` where it is."""

    threads: int | None = None
    share: float = 1.0
    tell: Callable[[str], object] = lambda _: None

    def paths(self, full: int) -> int:
        return math.ceil(self.share * full)

    def some(self, cases: Sequence[Case]) -> Sequence[Case]:
        """All of them or, in a reduced run, the first and the last."""
        return cases if self.share >= 1 else [cases[0], cases[-1]]

    def study(self, example: str) -> Study:
        """Load an example by its full path, as a user's folder may have the same name."""
        from euroalm.study.study import load
        from euroalm.study.study_file import EXAMPLES

        return load(EXAMPLES / example, {"run.scenarios": self.paths(2000)})


def observed(
    source: ScenarioSource, horizon: int, tenor: int, observe: Callable[[Scenarios], Floats]
) -> Floats:
    """What `observe` keeps of each block, with all scenarios along the first axis."""
    blocks = blocks_of(source, horizon, tenor, one_by_one)
    return np.concatenate([observe(paths) for paths in blocks])


def mean_of(values: Floats) -> Estimate:
    """The mean of independent paths, with its standard error."""
    return Estimator(len(values)).estimate(values)


def quantile_of(values: Floats, level: float) -> Estimate:
    """A quantile of independent paths, with its standard error.

    The share of paths below it has a binomial error. Ours is half the distance between the
    quantiles at `level` plus and minus that error.
    """
    reach = math.sqrt(level * (1 - level) / len(values))
    low, middle, high = np.quantile(values, np.clip([level - reach, level, level + reach], 0, 1))
    return Estimate(float(middle), float(high - low) / 2)


def jointly(
    statistics: Callable[[Sequence[float]], list[float]], results: Sequence[Valuation]
) -> list[Estimate]:
    """Statistics of best estimates on common random numbers, with the delta method's errors."""
    values = np.array([result.best_estimate for result in results])
    scores = np.array([each.estimator.scores(each.values["best_estimate"]) for each in results])
    found, step = np.array(statistics(values.tolist())), 1e-4
    moved = np.array([statistics((values + step * group).tolist()) for group in scores.T])
    return list(map(Estimate, found, np.linalg.norm(moved - found, axis=0) / step))


def fan(label: str, paths: Floats, tail: float) -> ChartSeries:
    """The median by year from 0, with the band that leaves out `tail` on each side."""
    low, middle, high = np.quantile(paths, [tail, 0.5, 1 - tail], axis=0)
    return ChartSeries(label, np.arange(len(middle)), middle, band=(low, high))


def error_bars(
    label: str, estimates: Sequence[Estimate], names: Sequence[str], scale: float
) -> ChartSeries:
    """A point for each name, in units of `scale`, with two standard errors on each side."""
    size, error = np.array(estimates).T / scale
    return ChartSeries(label, size, names, "points", (size - 2 * error, size + 2 * error))


def histogram(label: str, values: Floats, edges: Floats) -> ChartSeries:
    """The share of all paths in each bin, as steps."""
    shares = np.histogram(values, edges)[0] / len(values)
    return ChartSeries(label, np.repeat(edges, 2)[1:-1], np.repeat(shares, 2))
