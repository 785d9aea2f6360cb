"""What the rules read and what they change, besides the year's accounts."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from assumptions.support.arrays import CACHE_LINE, Floats, Integers, aligned_zeros
from portfolios.portfolio_settings import PPB_YEARS

EQUITY, PROPERTY = 0, 1
# One allocation with fixed gaps: the loops' overlap tests, and so their rounding, never vary.
_PADDING = 64


class Rules(NamedTuple):
    """The study's settings as plain numbers. Their sections say what they mean."""

    lapse_alpha: float
    lapse_beta: float
    lapse_gamma: float
    lapse_delta: float
    lapse_rc_min: float
    lapse_rc_max: float
    has_premiums: bool
    reserve_rate: float
    per_contract: float
    benefit_rate: float
    asset_rate: float
    income_yields: tuple[float, float]
    trades: bool
    bond_weight: float
    index_weights: tuple[float, float]
    corridor: float
    turnover: float
    uses_capitalisation_reserve: bool
    uses_pre: bool
    pre_years: float
    pdd_threshold: float
    yield_net_of_asset_expenses: bool
    legal_minimum: bool
    smoothing: bool
    financial_share: float
    technical_share: float
    carries_after_guarantee: bool
    gains_limit: float
    margin_floor: float
    social_levy: float
    corporate_tax: float


class Opening(NamedTuple):
    """The PPB has all its vintages, newest first."""

    ppb: Floats
    capitalisation_reserve: float
    pre: float


class State(NamedTuple):
    """One scenario's position. With its ladders and last accounts, it is all a restart needs.

    `base` is what earns the year's interest: the reserve that stayed and half of new premiums.
    The `band_` arrays are sums kept by `record_needs`. A plain portfolio's base is its `reserve`,
    and its `lapse` is not kept.
    """

    reserve: Floats
    guaranteed: Floats
    contracts: Floats
    credited: Floats
    lapse: Floats
    base: Floats
    band_slope: Floats
    band_hurdles: Floats
    line_value: Floats
    line_cost: Floats
    ppb: Floats
    line_starts: Integers


class Ladders(NamedTuple):
    """One scenario's bonds, laid out as in `Holdings`, and what is bought.

    A row of `purchase_terms` is a pool, a kind and a maturity. `spare` is room for migrations.
    """

    flows: Floats
    book: Floats
    spare: Floats
    last_year: Integers
    purchase_terms: Integers
    purchase_weights: Floats


class BondMarket(NamedTuple):
    """One year end of one scenario. `prices[kind, m]` is the price of a riskless flow m years on.

    Rating r is pool r + 1. `relative_prices[r, m]` multiplies those prices, and `transitions[r]`
    says where the rating went during the year, default last.
    """

    prices: Floats
    relative_prices: Floats
    transitions: Floats
    recovery: float


def blank_state(cohorts: int, line_starts: Integers) -> State:
    sizes = [cohorts] * 8 + [int(line_starts[-1])] * 2 + [PPB_YEARS]
    starts = np.cumsum([0, *(size + _PADDING - size % CACHE_LINE for size in sizes)])
    memory = aligned_zeros(starts[-1])
    arrays = [memory[start : start + size] for start, size in zip(starts, sizes, strict=False)]
    return State._make([*arrays, line_starts])


def blank_ladders(pools: int, kinds: int, years: int, terms: Integers, weights: Floats) -> Ladders:
    flows, book = np.zeros((2, pools, kinds, years))
    return Ladders(flows, book, np.zeros((pools, years)), np.zeros(1, np.int64), terms, weights)
