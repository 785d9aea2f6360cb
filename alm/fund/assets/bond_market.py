"""Bond prices out of scenarios, as the ladders need them."""

from __future__ import annotations

import numpy as np

from alm.fund.assets.bond_fund_growth import bond_fund_growth
from alm.rules.state import BondMarket
from assumptions.support.arrays import Floats
from esg.scenarios.paths import Scenarios
from portfolios.assets.holdings import FIXED, FLOATING, LINKED, MARGIN
from portfolios.assets.lines import BondFunds


def bond_market(scenarios: Scenarios, kinds: int, funds: BondFunds) -> BondMarket:
    """Prices by scenario and year end, for the first `kinds` kinds of flow."""
    count, dates, tenors = scenarios.zero_coupon.shape
    relative = np.zeros((count, dates, 0, tenors))
    transitions = np.zeros((count, dates, 0, 1))
    if credit := scenarios.credit:
        relative, ratings = credit.relative_prices, len(credit.forward.ratings)
        transitions = np.zeros((count, dates, ratings, ratings + 2))
        transitions[:, 1:, :, :-1] = credit.transitions
        transitions[:, 1:, :, -1] = credit.forward.recovered(credit.transitions)
    # One memory layout, so that the engine is compiled once.
    arrays = (_riskless_prices(scenarios, kinds), relative, transitions)
    prices, relative, transitions = (np.require(each, float, ["C", "W"]) for each in arrays)
    return BondMarket(prices, relative, transitions, bond_fund_growth(funds, scenarios))


def opening_prices(scenarios: Scenarios, kinds: int) -> Floats:
    """Today's price of each flow, by scenario, pool, kind and year."""
    riskless = _riskless_prices(scenarios, kinds, dates=1)
    if not scenarios.credit:
        return riskless
    risky = riskless * scenarios.credit.relative_prices[:, 0, :, None]
    return np.concatenate([riskless, risky], axis=1)


def _riskless_prices(scenarios: Scenarios, kinds: int, dates: int | None = None) -> Floats:
    zero_coupon = scenarios.zero_coupon[:, :dates]
    if kinds == 1:
        return zero_coupon[:, :, None]
    prices = np.zeros((*zero_coupon.shape[:2], kinds, zero_coupon.shape[2]))
    prices[:, :, FIXED] = zero_coupon
    if kinds > MARGIN:
        prices[:, :, MARGIN] = zero_coupon
    prices[:, :, FLOATING, 1:] = -np.diff(zero_coupon)
    prices[:, 1:, FLOATING, 0] = 1 / zero_coupon[:, :-1, 1] - 1
    if scenarios.inflation:  # without it, no linked bond is held or bought
        index, real = scenarios.inflation.index, scenarios.inflation.real_zero_coupon
        prices[:, :, LINKED] = index[:, :dates, None] * real[:, :dates]
    return prices
