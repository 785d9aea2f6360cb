"""Weights for a fit, from how much the fund's best estimate moves with each quote.

A probe stands between the two: Hull-White with a volatility by term, which can follow each expiry
apart. The fund is valued with each of the probe's parameters moved, and the chain rule through the
probe's least squares turns those slopes into one for each quote.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from alm.fund.segregated import AnyFund
from alm.projection.execution import Execution
from alm.valuation.value import value_fund
from assumptions.support.arrays import Floats
from assumptions.support.errors import InputError
from esg.calibration.quotes.rate_quotes import Quote, QuoteWeights
from esg.calibration.rates.by_term import first_years
from esg.generator.simulation import Simulation
from esg.pricing.options import SwapOptions
from esg.pricing.volatility import normal_volatilities
from esg.rates.by_year import each_year
from esg.rates.model import RateModel

# What turns a study into its probe. Its seed is fixed, so that a fit never depends on the study's.
PROBE = {
    "rates": {"model": "hull-white"},
    "run": {"scenarios": 512, "seed": 0},
    "calibration.weights": "given",
    "calibration.error": "volatility",
    "calibration.rate_volatility": "term",
    "calibration.max_negative_share": None,
    "real_world": None,
    "scenarios": None,
}
_VOLATILITY_STEP, _SPEED_STEP = 0.001, 0.01
# No quote weighs less than this share of the mean, so that each still steadies the fit.
_LEAST_WEIGHT = 0.01
_ROUNDING = 1e-9


def fund_weights(fund: AnyFund, probe: Simulation, quotes: Sequence[Quote]) -> QuoteWeights:
    """The size of the fund's sensitivity to each quote, scaled to a mean of 1."""
    used = [quote for quote in quotes if quote.weight > 0]
    sizes = np.abs(quote_sensitivities(fund, probe, used))
    if not sizes.any():
        raise InputError.of("calibration.weights", "calibration.fund_has_no_options")
    by_terms: dict[tuple[str, float, float], list[float]] = {}
    for quote, size in zip(used, sizes / sizes.mean(), strict=True):
        by_terms.setdefault(quote.terms, []).append(size)
    return {terms: max(float(np.mean(each)), _LEAST_WEIGHT) for terms, each in by_terms.items()}


def quote_sensitivities(fund: AnyFund, probe: Simulation, quotes: Sequence[Quote]) -> Floats:
    """The change in the best estimate for each unit of each quote's normal volatility."""
    base = probe.economy.rates
    options = SwapOptions([quote.instrument for quote in quotes], base.curve)

    def observed(rates: RateModel) -> Floats:
        source = replace(probe, economy=replace(probe.economy, rates=rates))
        value = value_fund(fund, source, Execution(1)).best_estimate
        return np.append(normal_volatilities(options, rates.prices_of(options)), value)

    before = observed(base)
    changes = np.array([observed(rates) for rates in _moved(base, quotes)]) - before
    of_value = changes[:, -1] * (np.abs(changes[:, -1]) > _ROUNDING * abs(before[-1]))
    # The least-norm solution is the slope of the value through a least-squares fit.
    return np.linalg.lstsq(changes[:, :-1], of_value)[0]


def _moved(rates: RateModel, quotes: Sequence[Quote]) -> list[RateModel]:
    """With each piece of volatility raised in turn, then the speed where the quotes tell it."""
    starts, parameters = first_years(quotes), rates.parameters
    volatility = each_year(parameters["volatility"], starts[-1])
    pieces = np.searchsorted(starts, np.arange(starts[-1]) + 1, side="right") - 1
    moved = [
        rates.changed(volatility=(volatility + _VOLATILITY_STEP * (pieces == piece)).tolist())
        for piece in range(len(starts))
    ]
    if len({quote.terms for quote in quotes}) > len(starts):
        speed = parameters["mean_reversion"]
        moved.append(rates.changed(mean_reversion=speed + _SPEED_STEP * (1 if speed < 1 else -1)))
    return moved
