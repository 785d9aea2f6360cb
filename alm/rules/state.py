"""What the rules carry from one year to the next, besides the accounts."""

from __future__ import annotations

from itertools import accumulate
from typing import NamedTuple

import numpy as np

from alm.rules.rule_settings import Rules
from assumptions.support.arrays import CACHE_LINE, Floats, Integers, aligned_zeros
from assumptions.support.by_address import pass_by_address
from portfolios.assets.holdings import Holdings
from portfolios.liabilities.cohorts import Cohorts
from portfolios.portfolio_settings import PPB_YEARS

EQUITY, PROPERTY, BOND_FUNDS = 0, 1, 2
LAPSED, CREDITED, SWITCHED = 0, 1, 2  # a cohort's rates, where the values by policy need them
# The state's arrays share one block of memory, with fixed gaps between them. A compiled loop picks
# its vector or its scalar form by the distance between arrays, and the two round differently.
_PADDING = 64

# What a user's rule may decide, in the order of a year, and the places on the desk: see asking.py.
DECISIONS = (
    *("expected_rate", "dynamic_lapse", "allocation", "bonds_to_buy"),
    *("target_rate", "gains_to_realise", "ppb_release"),
)
MEMORY_SIZE = 8
SCENARIO, YEAR, FAILED, UNREALISED, GIVEN, ANSWER = range(MEMORY_SIZE, MEMORY_SIZE + 6)


class Opening(NamedTuple):
    """The opening provisions, and what last year left to this one.

    `ppb` has all eight vintages, newest first. `carried` is each product's negative account, and
    `memory` is that of the user's rules. The gains are those of a trade that the holdings already
    show, and count in year 1.
    """

    ppb: Floats
    capitalisation_reserve: float
    pre: float
    tax_losses: float
    legal_carry: float
    credited_rate: float
    carried: Floats
    memory: Floats
    bond_gains: float
    floater_gains: float
    index_gains: float


class State(NamedTuple):
    """One scenario's position: arrays by cohort, by band, by index line and by PPB vintage.

    The two bases are kept only where there are premiums (see `interest_bases`). The `band_` arrays
    are sums by band: the reserves as the last year end left them, the contracts in force, and two
    sums of `record_needs`, which also keeps `target_needs` by product.

    The arrays from `least_rate` on serve only products that ask for them: see
    `product_accounts.py` and `switches.py`. `account` and `carried` are by product.

    `user_lapse`, `desk` and `user_rules` serve the user's own rules: see `asking.py`. `user_rules`
    has the address of each decision's rule, and then that of their table of arrays.
    """

    reserve: Floats
    guaranteed: Floats
    contracts: Floats
    credited: Floats
    lapse: Floats
    base: Floats
    guaranteed_base: Floats
    band_reserve: Floats
    band_guaranteed: Floats
    band_contracts: Floats
    band_slope: Floats
    band_hurdles: Floats
    target_needs: Floats
    line_value: Floats
    line_cost: Floats
    ppb: Floats
    least_rate: Floats
    deduction: Floats
    account: Floats
    carried: Floats
    units: Floats
    guaranteed_units: Floats
    to_units: Floats
    user_lapse: Floats
    line_starts: Integers
    desk: Floats
    user_rules: Integers


class Switching(NamedTuple):
    """What switches need, by scenario and year. Without switches, the last axes are empty.

    `growth` is that of each product's units. `arrivals` is what the unit-linked table switches
    into each of the cohorts that receive it.
    """

    growth: Floats
    arrivals: Floats


class Ladders(NamedTuple):
    """One scenario's bonds, laid out as in `Holdings`, and what is bought.

    A row of `purchase_terms` is a pool, a kind and a maturity. `last_year[0]` is the year of the
    last flow. `spare` is working memory for rating migrations. `last_shares` are those in which a
    user's rule last divided the purchases.
    """

    flows: Floats
    book: Floats
    spare: Floats
    last_year: Integers
    purchase_terms: Integers
    purchase_weights: Floats
    last_shares: Floats


class BondMarket(NamedTuple):
    """One year end of one scenario. `prices[kind, m]` is the price of a riskless flow m years on.

    Rating r is pool r + 1. `relative_prices[r, m]` multiplies those prices, and `transitions[r]`
    says where the rating went during the year. It ends with the share that defaulted, and then the
    share of the rating's riskless value that those defaults recovered. `fund_growth` is 1 plus the
    year's total return, for each line of bond funds.
    """

    prices: Floats
    relative_prices: Floats
    transitions: Floats
    fund_growth: Floats


pass_by_address(Cohorts, Holdings, Opening, Rules, State, Ladders)


def blank_state(cohorts: int, line_starts: Integers) -> State:
    lines = int(line_starts[-1])
    own_sizes = {"line_value": lines, "line_cost": lines, "ppb": PPB_YEARS}
    sizes = [
        own_sizes.get(name, cohorts) for name in State._fields[: State._fields.index("line_starts")]
    ]
    starts = [0, *accumulate(size + _PADDING - size % CACHE_LINE for size in sizes)]
    memory = aligned_zeros(starts[-1])
    arrays = [memory[start : start + size] for start, size in zip(starts, sizes, strict=False)]
    desk, user_rules = np.zeros(ANSWER), np.zeros(len(DECISIONS) + 1, np.int64)
    return State._make([*arrays, line_starts, desk, user_rules])


def blank_ladders(pools: int, kinds: int, years: int, terms: Integers, weights: Floats) -> Ladders:
    flows, book = np.zeros((2, pools, kinds, years))
    spare, last_year = np.zeros((pools, years)), np.zeros(1, np.int64)
    return Ladders(flows, book, spare, last_year, terms, weights, weights.copy())
