"""A guaranteed contract as a bond, a call and a put (course, 4.1 to 4.3)."""

from __future__ import annotations

import math
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from assumptions.support.errors import InputError
from assumptions.support.ranges import INTEREST_RATE, POSITIVE, SHARE, TERM
from esg.pricing.volatility import black
from euroalm.closed_forms.checks import VOLATILITY, require


class GuaranteedContract(NamedTuple):
    """Values today. `policyholders` and `shareholders` add up to the assets."""

    bond: float
    call: float
    put: float
    policyholders: float
    shareholders: float


def guaranteed_contract(
    assets: float,
    guaranteed: float,
    term: float,
    rate: float,
    volatility: float,
    profit_share: float = 0.0,
) -> GuaranteedContract:
    """Policyholders get min(G, S) + b max(S - G, 0) at the term, where S follows Black-Scholes.

    They hold a bond, have sold the put that lets the insurer default, and own a share b of the
    call. Shareholders own the rest of the call.
    """
    require(POSITIVE, assets=assets, guaranteed=guaranteed)
    require(TERM, term=term)
    require(INTEREST_RATE, rate=rate)
    require(VOLATILITY, volatility=volatility)
    require(SHARE, profit_share=profit_share)
    bond, deviation = guaranteed * math.exp(-rate * term), volatility * math.sqrt(term)
    call, put = black(np.array(assets), np.array(bond), np.array(deviation), np.array([1.0, -1]))
    shared = profit_share * call
    return GuaranteedContract(*map(float, (bond, call, put, bond - put + shared, call - shared)))


def one_period_margin(
    savings: float, returns: Mapping[float, float], guaranteed_rate: float, profit_share: float
) -> float:
    """The value of the insurer's result, where savings earn max(g, b x the assets' return).

    `returns` gives each simple return its probability under Q, so their mean is the risk-free rate.
    """
    outcomes, odds = np.array(list(returns)), np.array(list(returns.values()))
    if not math.isclose(odds.sum(), 1) or odds.min() < 0:
        mend = "Give probabilities of at least 0 that add up to 1."
        raise InputError("returns", "these are not probabilities", mend)
    require(SHARE, profit_share=profit_share)
    results = savings * (outcomes - np.maximum(guaranteed_rate, profit_share * outcomes))
    return float(odds @ results / (1 + odds @ outcomes))
