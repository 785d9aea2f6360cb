"""What the report measures for itself: the curve's points, fans, and running means."""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from alm.analysis.comparison_outlook import LEVELS
from alm.fund.fund_settings import Portfolio
from alm.valuation.results import Valuation
from assumptions.support.arrays import Floats
from esg.curves.curve import Curve
from esg.sampling.estimator import student_widening
from esg.scenarios.paths import Forwards, Scenarios, ScenarioSource, block_count, forward_path

Z_95 = 1.959964
LONG_TENOR, SPREAD_TENOR = 10, 5
MOST_FAN_BLOCKS = 80  # more scenarios would not change the picture
MOST_STEPS = 64
# The upper ends of the bands of guaranteed rates.
GUARANTEE_BANDS = (0.0, 0.01, 0.02, 0.03, 0.04, np.inf)


class CurvePoints(NamedTuple):
    """The curve by whole year. Rates compound annually, and a forward ends at its maturity."""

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
    """How one economic series spreads across scenarios, by year from 0.

    `percentiles` has a column for each of `LEVELS`, and `forward` is the value on the forward path.
    A rate or a spread has a `tenor`, and a spread a `rating` too.
    """

    percentiles: Floats
    mean: Floats
    forward: Floats
    tenor: int = 0
    rating: str = ""


def fans_of(source: ScenarioSource, horizon: int, longest_tenor: int) -> dict[str, Fan]:
    """The fans of the short and long rates, each index, any spread or prices, and the deflator."""
    reach, series = min(LONG_TENOR, longest_tenor), dict[tuple[str, int, str], list[Floats]]()
    for number in range(min(block_count(source.count), MOST_FAN_BLOCKS)):
        paths = source.block(number, horizon, reach)
        for key, values in _series(paths, reach):
            series.setdefault(key, []).append(values)
    forward = Forwards.of(paths).completed(forward_path(source.curve, horizon, reach))
    fans = {}
    for key, path in _series(forward, reach):
        values = np.concatenate(series[key])
        percentiles = np.quantile(values, LEVELS, axis=0).T
        fans[key[0]] = Fan(percentiles, values.mean(axis=0), path[0], *key[1:])
    return fans


def _series(paths: Scenarios, tenor: int) -> Iterator[tuple[tuple[str, int, str], Floats]]:
    """Yield each series' name, tenor and rating, with its values by scenario and year."""
    yield ("short_rate", 1, ""), 1 / paths.zero_coupon[..., 1] - 1
    if tenor > 1:
        yield ("long_rate", tenor, ""), paths.zero_coupon[..., tenor] ** (-1 / tenor) - 1
    for name, index in paths.indices.items():
        yield (name, 0, ""), index
    if credit := paths.credit:
        ratings, years = credit.forward.ratings, min(tenor, SPREAD_TENOR)
        shown = ratings.index("BBB") if "BBB" in ratings else len(ratings) // 2
        spreads = -np.log(credit.relative_prices[:, :, shown, years]) / years
        yield ("spread", years, ratings[shown]), spreads
    if paths.inflation:
        yield ("price_index", 0, ""), paths.inflation.index
    yield ("deflator", 0, ""), paths.deflator


class Convergence(NamedTuple):
    """The estimates that the run would have given had it stopped after each count of `scenarios`.

    The error after n of N scenarios is taken as the whole run's, times sqrt(N / n).
    """

    scenarios: Floats
    best_estimate: Floats
    standard_error: Floats
    plain: Floats
    plain_error: Floats
    sampling_leak: Floats
    sampling_leak_error: Floats


def convergence_of(result: Valuation) -> Convergence:
    count, values = result.scenarios, result.values["best_estimate"]
    scores = result.scores("best_estimate")
    groups = len(scores)
    size = 2 ** math.ceil(math.log2(count / groups))  # scenarios in each group but the last
    taken = np.unique(np.linspace(0, groups, MOST_STEPS + 1)[1:].round().clip(1)).astype(int)
    taken = taken[taken * 16 >= groups]  # the noisy start would flatten the rest of the chart
    counts = np.minimum(taken * size, count)
    growth = np.sqrt(count / counts)

    def running(series: Floats) -> Floats:
        return np.cumsum(series)[counts - 1] / counts

    # A group's score is its summed gap to the mean, after control variates, divided by the count
    # and widened for small samples. Undoing both gives the running gap to the final estimate.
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
