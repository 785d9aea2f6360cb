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
    """Today's values of the parts of a guaranteed contract.

    Attributes:
        bond: The guaranteed amount, discounted.
        call: The assets' excess over the guarantee at the term.
        put: Their shortfall, which policyholders bear if the insurer defaults.
        policyholders: The bond, less the put, plus their share of the call.
        shareholders: The rest of the call. With `policyholders` it adds up to the assets.

    Example:
        >>> from euroalm.closed_forms import guaranteed_contract
        >>> contract = guaranteed_contract(100, 100, 1, rate=0, volatility=0.2, profit_share=0.5)
        >>> round(contract.policyholders + contract.shareholders, 6)
        100.0
    """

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
    """Value a contract that pays min(G, S) + b max(S - G, 0) at its term, under Black-Scholes.

    Policyholders hold a bond, have sold the put that lets the insurer default, and own a share
    b of the call. Shareholders own the rest of the call.

    Args:
        assets: S today.
        guaranteed: G, the amount promised at the term.
        term: In years.
        rate: The risk-free rate, continuously compounded.
        volatility: That of the assets.
        profit_share: b, from 0 to 1.

    Returns:
        A `GuaranteedContract`, with the value of each part and of each side.

    Example:
        >>> from euroalm.closed_forms import guaranteed_contract
        >>> contract = guaranteed_contract(100, 100, 1, rate=0, volatility=0.2, profit_share=0.5)
        >>> round(contract.call, 2)  # 100 (2 N(0.1) - 1)
        7.97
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
        raise InputError.of("returns", "closed_forms.not_probabilities")
    require(SHARE, profit_share=profit_share)
    results = savings * (outcomes - np.maximum(guaranteed_rate, profit_share * outcomes))
    return float(odds @ results / (1 + odds @ outcomes))
