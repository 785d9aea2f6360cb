"""From a fund and a supply of first years to the distribution of its own funds a year on."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from typing import NamedTuple, Protocol

import numpy as np

from alm.fund.segregated import AnyFund
from alm.outlook.capital.distribution import Distribution, Nested, Sample
from alm.outlook.capital.later_paths import Blocks, run_paths, run_sets
from alm.outlook.capital.market_state import Coordinates, MarketState
from alm.outlook.capital.noisy import Noisy, Scores
from alm.outlook.capital.proxy import Proxy, fit_proxy
from alm.outlook.capital.revaluation import (
    Checks,
    Correction,
    inner_means,
    local_misfit,
    normal_scores,
    plan_revaluation,
)
from alm.projection.execution import Execution
from assumptions.support.arrays import Flags, Floats, Integers
from esg.sampling.estimator import Estimator
from esg.scenarios.paths import BLOCK_SIZE, block_count


class Drawn(NamedTuple):
    """First years, and what measures the error of a mean over them."""

    state: MarketState
    estimator: Estimator


class Fitting(NamedTuple):
    """The paths that the proxy is fitted on. `is_plain` marks those drawn as the outer ones are."""

    drawn: Drawn
    blocks: Blocks
    is_plain: Flags
    has_controls: bool = True


class Nesting(Protocol):
    def __call__(self, rows: Integers, inner: int, set_size: int) -> Blocks:
        """`inner` paths after each of these outer scenarios in turn, in independent sets."""


@dataclass(frozen=True)
class Supply:
    """All the draws. Funds that share a supply are compared on common random numbers.

    Scenarios from a file have no `nesting`, as no model is there to go on from a first year.
    """

    outer: Drawn
    fitting: Fitting
    nesting: Nesting | None
    coordinates: Coordinates
    points: Floats
    seed: int

    @staticmethod
    def of(outer: Drawn, fitting: Fitting, nesting: Nesting | None, seed: int) -> Supply:
        coordinates = Coordinates.of(outer.state)
        return Supply(outer, fitting, nesting, coordinates, coordinates(outer.state), seed)


@dataclass(frozen=True)
class OneYear:
    """Own funds at the end of year 1.

    `by_proxy` is the proxy alone, and `mean_gap` what the paths add to its mean.
    """

    proxy: Proxy
    by_proxy: Sample
    mean_gap: Noisy
    distribution: Distribution
    checks: Checks | None = None

    @property
    def mean(self) -> Noisy:
        values, estimator = self.by_proxy.values, self.by_proxy.estimator
        return Noisy(float(values.mean()), {"outer": estimator.scores(values)}) + self.mean_gap


def by_regression(fund: AnyFund, supply: Supply, execution: Execution) -> OneYear:
    (state, estimator), blocks, is_plain, has_controls = supply.fitting
    paths = run_paths(fund, blocks, block_count(len(is_plain)), execution)
    if not has_controls:
        paths = paths._replace(controls=paths.controls[:, :0])
    proxy = fit_proxy(supply.coordinates(state), paths, estimator)
    gap = float(proxy.residuals[is_plain].mean())
    gaps = (proxy.residuals - gap) * is_plain / is_plain.mean()

    values = proxy(supply.points)

    def fit_scores(rows: Integers, _: float) -> Scores:
        scores = proxy.mix(proxy.term_means(supply.points[:, rows])).scores
        if supply.nesting:
            return scores
        return {**scores, "proxy.misfit": np.array([local_misfit(values, proxy.residuals, rows)])}

    sample = Sample(values, supply.outer.estimator, fit_scores)
    return OneYear(proxy, sample, Noisy(gap, {"inner.fit": estimator.scores(gaps)}), sample)


def with_tail_revalued(
    first: OneYear,
    fund: AnyFund,
    supply: Supply,
    size: tuple[int, int],
    level: float,
    ruin: float,
    execution: Execution,
) -> OneYear:
    """Revalue `size[0]` scenarios on `size[1]` paths each, most near `level` and near `ruin`."""
    sample, count = first.by_proxy, len(first.by_proxy.values)
    plan = plan_revaluation(count, level, [float((sample.values < ruin).mean())], size[0])
    rows, scores = sample.order[plan.ranks], np.empty(count)
    scores[sample.order] = normal_scores(count)
    sets = _nest(first, fund, supply, rows, size[1], execution)
    checks = Checks(scores[rows], sample.values[rows], *inner_means(sets))
    correction = Correction.fit(checks, plan.knots, level)
    missed = np.random.default_rng(supply.seed).standard_normal(count)
    values = sample.values + correction(scores) + np.sqrt(correction.variance) * missed
    corrected = Sample(values, sample.estimator, partial(_scores_at, correction.scores, scores))
    return replace(first, distribution=corrected, checks=checks)


def by_nesting(
    first: OneYear, fund: AnyFund, supply: Supply, inner: int, execution: Execution
) -> OneYear:
    """Revalue every outer scenario. Of the regression, only the slopes of the controls serve."""
    sample, count = first.by_proxy, len(first.by_proxy.values)
    sets, scores = _nest(first, fund, supply, np.arange(count), inner, execution), np.empty(count)
    scores[sample.order] = normal_scores(count)
    checks = Checks(scores, sample.values, *inner_means(sets))
    one, other = (Sample(half.mean(axis=1), sample.estimator) for half in np.hsplit(sets, 2))
    gaps = checks.nested - checks.proxy
    return replace(
        first,
        mean_gap=Noisy(float(gaps.mean()), {"inner": sample.estimator.scores(gaps)}),
        distribution=Nested(Sample(checks.nested, sample.estimator), (one, other)),
        checks=checks,
    )


def _nest(
    first: OneYear, fund: AnyFund, supply: Supply, rows: Integers, inner: int, execution: Execution
) -> Floats:
    """The mean of each set of paths, by scenario. There are two or more, to measure the noise."""
    assert supply.nesting is not None
    size, count = min(inner // 2, BLOCK_SIZE), block_count(len(rows) * inner)
    blocks = supply.nesting(rows, inner, size)
    return run_sets(fund, blocks, count, size, first.proxy.slopes, execution).reshape(len(rows), -1)


def _scores_at(
    scores_of: Callable[[Floats, float], Scores], scores: Floats, rows: Integers, slope: float
) -> Scores:
    return scores_of(scores[rows], slope)
