"""The expected rate (taux attendu). It uses only what is known at the start of its year."""

from __future__ import annotations

import numpy as np

from assumptions.management import ExpectedRate
from assumptions.support.arrays import Floats
from assumptions.support.errors import InputError
from assumptions.support.notices import Notice
from esg.sampling.draws import accumulate
from esg.scenarios.paths import INDICES, Scenarios


def expected_rates(settings: ExpectedRate, scenarios: Scenarios) -> Floats:
    """By scenario, for the years 1 to the horizon."""
    prices, weights = scenarios.zero_coupon[:, :-1], settings.weights
    history = np.array(settings.history[: settings.years - 1][::-1], dtype=float)
    simulated = prices[..., settings.tenor] ** (-1 / settings.tenor) - 1
    sums = accumulate(np.hstack([np.tile(history, (scenarios.count, 1)), simulated]))
    ends = len(history) + np.arange(1, scenarios.horizon + 1)
    starts = np.maximum(ends - settings.years, 0)
    rates = weights.rate * (sums[:, ends] - sums[:, starts]) / (ends - starts)
    rates += weights.short_rate * (1 / prices[..., 1] - 1)
    for name in INDICES:
        if weight := getattr(weights, name):
            last = getattr(settings.last_returns, name)
            if last is None:
                mend = f"Give last year's {name} return: the first year's blend needs it."
                raise InputError(f"expected_rate.last_returns.{name}", "missing", mend)
            index = scenarios.indices[name]
            rates[:, 0] += weight * last
            rates[:, 1:] += weight * (index[:, 1:-1] / index[:, :-2] - 1)
    return rates


def expected_rate_warnings(settings: ExpectedRate) -> list[Notice]:
    if not settings.model_fields_set:
        return [Notice("fund.no_expected_rate")]
    given, needed = len(settings.history), settings.years - 1
    if given < needed:
        return [Notice("fund.short_rate_history", given=given, needed=needed)]
    return []
