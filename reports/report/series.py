"""What the report measures for itself: the curve's points, fans, and running means."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from alm.comparison_outlook import LEVELS
from alm.results import Valuation
from alm.settings import Portfolio
from assumptions.arrays import Floats
from esg.curves.curve import Curve
from esg.estimator import student_widening
from esg.scenarios import ScenarioSource, block_count, forward_path

Z_95 = 1.959964
LONG_TENOR = 10
MOST_FAN_BLOCKS = 80  # a picture gains nothing from more
MOST_STEPS = 64
# The upper ends of the bands of guaranteed rates.
GUARANTEE_BANDS = (0.0, 0.01, 0.02, 0.03, 0.04, np.inf)


class CurvePoints(NamedTuple):
    """Rates compound annually. A forward rate is that of the year that ends at its maturity."""

    maturity: Floats
    spot_rate: Floats
    forward_rate: Floats
    discount_factor: Floats


def curve_points(curve: Curve, horizon: int) -> CurvePoints:
    years = np.arange(min(max(horizon + LONG_TENOR, 30), curve.last_maturity) // 1 + 1)
    prices = curve.discount(years)
    forwards = prices[:-1] / prices[1:] - 1
    return CurvePoints(years[1:], curve.zero_rate(years[1:]), forwards, prices[1:])


class Fan(NamedTuple):
    """By year from 0. `percentiles` has `LEVELS` across; `forward` is the forward path's value."""

    percentiles: Floats
    mean: Floats
    forward: Floats
    tenor: int = 0


def fans_of(source: ScenarioSource, horizon: int, longest_tenor: int) -> dict[str, Fan]:
    """Of the short and the long rate, each index, and the deflator."""
    tenors = {"short_rate": 1, "long_rate": min(LONG_TENOR, longest_tenor)}
    if tenors["long_rate"] == 1:
        del tenors["long_rate"]
    reach, series = max(tenors.values()), dict[str, list[Floats]]()
    numbers = range(min(block_count(source.count), MOST_FAN_BLOCKS))
    forward = forward_path(source.curve, horizon, reach)
    for paths in (*(source.block(number, horizon, reach) for number in numbers), forward):
        found = {name: paths.zero_coupon[..., m] ** (-1 / m) - 1 for name, m in tenors.items()}
        for name, values in {**found, **paths.indices, "deflator": paths.deflator}.items():
            series.setdefault(name, []).append(values)
    fans = {}
    for name, (*blocks, path) in series.items():
        values = np.concatenate(blocks)
        percentiles = np.quantile(values, LEVELS, axis=0).T
        fans[name] = Fan(percentiles, values.mean(axis=0), path[0], tenors.get(name, 0))
    return fans


class Convergence(NamedTuple):
    """The means of the first `scenarios`. An error is the whole run's, grown by the square root."""

    scenarios: Floats
    best_estimate: Floats
    standard_error: Floats
    plain: Floats
    plain_error: Floats
    sampling_leak: Floats
    sampling_leak_error: Floats


def convergence_of(result: Valuation) -> Convergence:
    count, values = result.scenarios, result.values["best_estimate"]
    scores = result.estimator.scores(values)
    groups = len(scores)
    size = 2 ** math.ceil(math.log2(count / groups))  # it divides a block; the last may be short
    taken = np.unique(np.linspace(0, groups, MOST_STEPS + 1)[1:].round().clip(1)).astype(int)
    taken = taken[taken * 16 >= groups]  # the first few would set the scale
    counts = np.minimum(taken * size, count)
    growth = np.sqrt(count / counts)

    def running(series: Floats) -> Floats:
        return np.cumsum(series)[counts - 1] / counts

    # A score is a group's corrected gap to the mean, over the count and widened for small samples.
    widening = np.sqrt(groups / max(groups - 1, 1)) * student_widening(groups, size)
    gaps = np.cumsum(scores)[taken - 1] * count / counts / widening
    return Convergence(
        scenarios=counts,
        best_estimate=result.best_estimate + gaps,
        standard_error=result.standard_error * growth,
        plain=running(values),
        plain_error=result.plain.standard_error * growth,
        sampling_leak=running(result.values["gains"]) / (abs(result.assets) or 1.0),
        sampling_leak_error=result.standard_errors["sampling_leak"] * growth,
    )


def reserves_by_guarantee(portfolio: Portfolio) -> Floats:
    """Savings reserves in each of `GUARANTEE_BANDS`."""
    if portfolio.contracts is None:
        return np.zeros(len(GUARANTEE_BANDS))
    table = portfolio.contracts.table
    bands = np.searchsorted(GUARANTEE_BANDS, table["guaranteed_rate"] - 1e-12)
    return np.bincount(bands, table["reserve"], len(GUARANTEE_BANDS)).astype(float)
