"""What bond funds earn: each holds zero-coupon bonds of its rating, and renews them every year."""

from __future__ import annotations

from functools import cache, partial

import numpy as np

from assumptions.support.arrays import Floats
from esg.scenarios.paths import Scenarios
from portfolios.assets.holdings import RISKLESS
from portfolios.assets.lines import BondFunds, zero_coupons


def bond_fund_growth(funds: BondFunds, scenarios: Scenarios) -> Floats:
    """1 plus the total return, by scenario, year and line.

    Year 0 is the move from the curve on which the line was valued to that of the scenarios.
    """
    growth = np.zeros((*scenarios.deflator.shape, len(funds.pools)))
    one_bond = cache(partial(_price_and_growth, scenarios))
    for line, (pool, duration, observed) in enumerate(zip(*funds, strict=True)):
        for (tenor, share), price in zip(zero_coupons(duration), observed, strict=True):
            opening, yearly = one_bond(pool, tenor)
            growth[:, 0, line] += share * opening / price
            growth[:, 1:, line] += share * yearly
    return growth


def _price_and_growth(scenarios: Scenarios, pool: int, tenor: int) -> tuple[Floats, Floats]:
    """Today's price of a zero-coupon bond, and each year's growth of one bought at its start."""
    riskless, credit = scenarios.zero_coupon, scenarios.credit
    if tenor == 0:  # cash
        return np.ones(scenarios.count), 1 / riskless[:, :-1, 1]
    bought, sold = riskless[:, :-1, tenor], riskless[:, 1:, tenor - 1]
    if pool != RISKLESS:
        assert credit is not None
        moves, relative = credit.transitions[:, :, pool - 1], credit.relative_prices
        surviving = (moves[..., :-1] * relative[:, 1:, :, tenor - 1]).sum(axis=-1)
        recovered = credit.forward.recovered(credit.transitions)[:, :, pool - 1]
        bought, sold = bought * relative[:, :-1, pool - 1, tenor], sold * (surviving + recovered)
    return bought[:, 0], sold / bought
