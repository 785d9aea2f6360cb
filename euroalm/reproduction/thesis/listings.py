"""The thesis' listings B.1 and B.2 with their errors, and B.2 with them corrected.

The listed shocks and deflator are wrong. They are here only to explain the published figures.
"""

from __future__ import annotations

import math

import numpy as np

from assumptions.support.arrays import Floats
from assumptions.support.jit import compiled
from euroalm.closed_forms.surrender import Cir

YEARS, STEPS_A_YEAR = 8, 150
SPEED, LEVEL, VOLATILITY, FIRST_RATE = 0.0489 * 250, 0.0196, 0.0155 * math.sqrt(250), 0.02
EQUITY_DRIFT, EQUITY_VOLATILITY = 0.05, 0.249


def portfolio_values(
    generator: np.random.Generator, count: int, rates: Cir, weight: float, first_rate: float
) -> Floats:
    """B.1 after a year, with `weight` in an equity whose drift is 1% and volatility 100%.

    `rates` is under Q, with a price of risk of 1.
    """
    steps, rho, drift, factor = 450, 0.5, 0.01, rates.factor
    rate, equity, wealth = np.full(count, first_rate), np.ones(count), np.ones(count)
    for loading in factor.bond_terms(1 - np.arange(1, steps + 1) / steps)[1]:
        of_rate, orthogonal = generator.normal(0, 1 / steps, (2, count))  # no square root
        move = rates.volatility * np.sqrt(rate) * of_rate
        equity *= 1 + drift / steps + orthogonal
        wealth += (1 - weight) * ((1 - loading) * rate / steps - loading * move)
        wealth += weight * equity * (drift / steps + rho * of_rate)
        wealth += math.sqrt(1 - rho**2) * equity * orthogonal  # no weight
        rate += (factor.inflow - (factor.speed - 1) * rate) / steps - move
    return wealth


@compiled
def euler_paths(
    generator: np.random.Generator, count: int, markets: Floats
) -> tuple[Floats, Floats, Floats]:
    """B.2: rates by (path, year); equity and deflators by (listed or corrected, market, ...).

    A market is lambda, rho, and lambda's own mean reversion and volatility. All share their draws.
    """
    step, sigma = 1 / STEPS_A_YEAR, EQUITY_VOLATILITY
    levels, rho, speeds, volatilities = markets.T.copy()
    apart = np.sqrt(1 - rho**2)
    rates = np.empty((count, YEARS))
    equity = np.empty((2, len(markets), count, YEARS))
    deflators = np.empty_like(equity)
    for path in range(count):
        rate, time, prices = FIRST_RATE, 0.0, levels.copy()
        shocks, listed, corrected = np.zeros((3, len(markets)))
        for year in range(YEARS):
            for _ in range(STEPS_A_YEAR - (year == 0)):  # the listing counts points, not steps
                of_rate = generator.standard_normal() * math.sqrt(step)
                orthogonal = generator.standard_normal() * math.sqrt(step)
                of_price = generator.standard_normal() * math.sqrt(step)
                root = math.sqrt(max(rate, 0.0))
                for m in range(len(markets)):
                    of_equity = rho[m] * of_rate + apart[m] * orthogonal
                    rate_risk = prices[m] * root / VOLATILITY
                    own_risk = ((EQUITY_DRIFT - rate) / sigma - rate_risk * rho[m]) / apart[m]
                    convexity = (rate_risk**2 + own_risk**2) / 2 * step
                    common = -rate * step - rate_risk * of_rate
                    listed[m] += common + convexity - own_risk * of_equity
                    corrected[m] += common - convexity - own_risk * orthogonal
                    shocks[m] += of_equity
                    noise = volatilities[m] * math.sqrt(max(prices[m], 0.0)) * of_price
                    prices[m] += speeds[m] * (levels[m] - prices[m]) * step + noise
                rate += SPEED * (LEVEL - rate) * step + VOLATILITY * root * of_rate
                time += step
            rates[path, year] = rate
            for m in range(len(markets)):
                growth = EQUITY_DRIFT * time + sigma * shocks[m]
                equity[0, m, path, year] = math.exp(growth)
                equity[1, m, path, year] = math.exp(growth - sigma**2 / 2 * time)
                deflators[0, m, path, year] = math.exp(listed[m])
                deflators[1, m, path, year] = math.exp(corrected[m])
    return rates, equity, deflators
