"""What the growth-optimal asset earns under CIR++, and the price of risk that a history implies.

An excess return is a year's log return less the opening curve's forward rate for that year
(Armel and Planchet, 2.4 and 2.5.2).
"""

from __future__ import annotations

import math

import numpy as np
from scipy import special

from assumptions.support.arrays import Floats
from assumptions.support.errors import InputError
from esg.rates.square_root.cir_plus_plus import CirPlusPlus
from esg.rates.square_root.process import SquareRoot


def expected_excess_returns(rates: CirPlusPlus, risk_price: float, horizon: int) -> Floats:
    """The mean under P of the excess return in years 1 to `horizon`."""
    factor, years = rates.factor, np.arange(horizon + 1.0)
    log_level, loading = factor.bond_terms(years)
    speed = factor.with_risk_price(risk_price).speed
    # The mean of x is x0 exp(-s t) + k theta t exprel(-s t). Quadrature also serves at s = 0.
    nodes, weights = np.polynomial.legendre.leggauss(12)
    times = years[:-1, None] + (nodes + 1) / 2
    means = rates.initial_value * np.exp(-speed * times)
    means += factor.inflow * times * special.exprel(-speed * times)
    earned = _growth_per_unit(factor, risk_price) * (means @ weights) / 2
    return earned + np.diff(log_level - loading * rates.initial_value)


def long_run_excess_return(factor: SquareRoot, risk_price: float) -> float:
    """The limit of `expected_excess_returns`; infinite where x does not revert under P."""
    if risk_price >= factor.speed:
        return math.inf
    level = factor.inflow / (factor.speed - risk_price)
    return level * _growth_per_unit(factor, risk_price) - _long_forward(factor)


def implied_risk_price(factor: SquareRoot, excess_return: float) -> float:
    """The lambda nearer zero that gives this long-run excess return, or else the closest fit.

    No lambda gives less than 0, which k - sqrt(k^2 + 2 sigma^2) gives.
    """
    variance = factor.volatility**2
    if not variance:
        raise InputError.of("real_world.long_run_excess_return", "real_world.riskless_rates")
    # The equation is lambda^2 + 2 b lambda + 2 (sigma^2 - b k) = 0.
    b = variance * (max(excess_return, 0) + _long_forward(factor)) / factor.inflow
    return -b + math.sqrt(max(b**2 - 2 * (variance - b * factor.speed), 0))


def _growth_per_unit(factor: SquareRoot, risk_price: float) -> float:
    """The asset's log drift is phi plus this times x."""
    return 1 + risk_price**2 / (2 * factor.volatility**2)


def _long_forward(factor: SquareRoot) -> float:
    root = math.sqrt(factor.speed**2 + 2 * factor.volatility**2)
    return 2 * factor.inflow / (factor.speed + root)
