"""Whether a deflator can be trusted with the scenarios at hand."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from assumptions.support.arrays import Floats
from assumptions.support.notices import Notice
from esg.curves.curve import Curve
from esg.sampling.running_mean import RunningMean
from esg.scenarios.paths import Scenarios, ScenarioSource, block_count, forward_prices

LOW_EFFECTIVE_SHARE = 0.1
HEAVIEST_PATHS = 0.01
HEAVY_SHARE = 0.1
STRAY_RATE = 0.01
_BLOCKS_EXAMINED = 16


@dataclass(frozen=True)
class Health:
    """By year end, from 0 to the horizon. Rates are one-year rates, NaN past the curve's end.

    The effective sample size is Kish's: (sum of deflators)^2 / sum of squared deflators.
    """

    count: int
    effective_sample_size: Floats
    mean_rate: Floats
    mean_rate_error: Floats
    forward_rate: Floats

    @staticmethod
    def observe(scenarios: Scenarios) -> Floats:
        """What to add to a `RunningMean` for each block."""
        rates = 1 / scenarios.zero_coupon[..., 1] - 1
        return np.stack([scenarios.deflator, scenarios.deflator**2, rates], axis=1)

    @staticmethod
    def of(observed: RunningMean, count: int, curve: Curve) -> Health:
        deflator, square, rate = observed.mean
        forward = 1 / forward_prices(curve, len(rate) - 1, 1)[:, 1] - 1
        size = count * deflator**2 / square
        return Health(count, size, rate, observed.standard_error[2], forward)

    def warnings(self) -> list[Notice]:
        found, shares = [], self.effective_sample_size / self.count
        if shares.min() < LOW_EFFECTIVE_SHARE:
            found.append(
                Notice("real_world.uneven_deflator", year=int(shares.argmin()), share=shares.min())
            )
        gaps = np.nan_to_num(self.mean_rate - self.forward_rate)
        year = int(np.abs(gaps).argmax())
        if abs(gaps[year]) > STRAY_RATE + 2 * self.mean_rate_error[year]:
            found.append(
                Notice(
                    "real_world.rates_stray",
                    year=year,
                    mean=self.mean_rate[year],
                    forward=self.forward_rate[year],
                )
            )
        return found


def deflator_health(source: ScenarioSource, horizon: int, blocks: int | None = None) -> Health:
    """From all the scenarios, or from the first few `blocks`."""
    observed, count = RunningMean(source.group_size), 0
    for number in range(block_count(source.count))[:blocks]:
        scenarios = source.block(number, horizon, 1)
        observed.add(Health.observe(scenarios))
        count += scenarios.count
    return Health.of(observed, count, source.curve)


def heaviest_share(values: Floats) -> float:
    """The share of the total size of the deflated values that the largest hundredth carries."""
    sizes = np.sort(np.abs(values))
    heaviest = math.floor(HEAVIEST_PATHS * len(sizes))
    return float(sizes[len(sizes) - heaviest :].sum() / sizes.sum()) if sizes.any() else 0.0


def concentration_warnings(values: Floats) -> list[Notice]:
    if (share := heaviest_share(values)) <= HEAVY_SHARE:
        return []
    return [Notice("real_world.few_paths_carry_value", paths=HEAVIEST_PATHS, share=share)]


def deflator_warnings(source: ScenarioSource, horizon: int, values: Floats) -> list[Notice]:
    """For a valuation with these deflated `values`, one per scenario. There are none under Q."""
    if source.measure == "Q":
        return []
    health = deflator_health(source, horizon, _BLOCKS_EXAMINED)
    return health.warnings() + concentration_warnings(values)
