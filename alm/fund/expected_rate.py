"""The expected and target rates. Each uses only what is known at the start of its year."""

from __future__ import annotations

import numpy as np

from alm.fund.fund_settings import FundSettings
from assumptions.management import ExpectedRate, TargetRate
from assumptions.support.arrays import Floats
from assumptions.support.errors import InputError
from assumptions.support.notices import Notice
from esg.sampling.draws import accumulate
from esg.scenarios.paths import INDICES, Scenarios


def expected_and_target_rates(
    settings: FundSettings, scenarios: Scenarios
) -> tuple[Floats, Floats]:
    """By scenario, for the years 1 to the horizon."""
    expected, target = settings.expected_rate, settings.target_rate
    base = benchmark(expected, scenarios, "expected_rate")
    aim = benchmark(target, scenarios, "target_rate") if target.has_own_base else base
    return base + expected.spread, within_largest_change(target, aim + target.spread)


def within_largest_change(settings: TargetRate, rates: Floats) -> Floats:
    if (step := settings.largest_change) is None:
        return rates
    limited, last = rates.copy(), rates[:, 0] if settings.last is None else settings.last
    for year in range(rates.shape[1]):
        last = limited[:, year] = np.clip(rates[:, year], last - step, last + step)
    return limited


def benchmark(settings: ExpectedRate, scenarios: Scenarios, section: str) -> Floats:
    """The fixed path if there is one, or else the blend of market rates, before any spread."""
    if settings.fixed:
        years = np.minimum(np.arange(scenarios.horizon), len(settings.fixed) - 1)
        return np.tile(np.array(settings.fixed, dtype=float)[years], (scenarios.count, 1))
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
                place, index_name = f"{section}.last_returns.{name}", Notice(f"common.name.{name}")
                raise InputError.of(place, "products.no_last_return", name=index_name)
            index = scenarios.indices[name]
            rates[:, 0] += weight * last
            rates[:, 1:] += weight * (index[:, 1:-1] / index[:, :-2] - 1)
    return rates


def benchmark_tenors(settings: FundSettings) -> dict[str, int]:
    """The tenors that the two rates need, by the key that sets them."""
    used = {"expected_rate": settings.expected_rate}
    used |= {"target_rate": settings.target_rate} if settings.target_rate.has_own_base else {}
    return {f"{name}.tenor": each.tenor for name, each in used.items() if not each.fixed}


def expected_rate_warnings(settings: FundSettings, has_dynamic_lapses: bool) -> list[Notice]:
    """On the benchmarks that some rule uses."""
    expected, target, found = settings.expected_rate, settings.target_rate, []
    aims = settings.profit_sharing.smoothing
    own, reads = settings.management.by_decision, settings.management.reads
    is_aimed_at = aims and ("target_rate" not in own or reads("target_rate", "built_in"))
    lapses = has_dynamic_lapses and (
        "dynamic_lapse" not in own or reads("dynamic_lapse", "built_in")
    )
    is_read = lapses or "expected_rate" in settings.management.names_read
    is_built_in = "expected_rate" not in own or reads("expected_rate", "built_in")
    if is_built_in and (is_read or (is_aimed_at and not target.has_own_base)):
        if not expected.model_fields_set:
            found.append(Notice("fund.no_expected_rate"))
        elif short := _short_history(expected):
            found.append(Notice("fund.short_rate_history", **short))
    if is_aimed_at and (short := _short_history(target)):
        found.append(Notice("products.short_target_history", **short))
    if target.model_fields_set and not aims:
        found.append(Notice("products.target_unused"))
    return found


def _short_history(settings: ExpectedRate) -> dict[str, int]:
    given, needed = len(settings.history), settings.years - 1
    return {"given": given, "needed": needed} if given < needed and not settings.fixed else {}
