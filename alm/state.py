"""What the rules read and what they change, besides the year's accounts."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from assumptions.arrays import Floats, Integers
from portfolios.settings import PPB_YEARS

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
    bond_maturity: int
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
    """One scenario's position. With the last year's accounts, it is all that a restart needs.

    `base` is what earns the year's interest: the reserve that stayed and half of new premiums.
    The `band_` arrays are sums kept by `record_needs`. A plain portfolio's base is its `reserve`.
    """

    reserve: Floats
    guaranteed: Floats
    contracts: Floats
    credited: Floats
    lapse: Floats
    base: Floats
    band_slope: Floats
    band_hurdles: Floats
    bond_flows: Floats
    bond_book: Floats
    line_value: Floats
    line_cost: Floats
    ppb: Floats
    line_starts: Integers
    last_bond_year: Integers


def blank_state(cohorts: int, bond_years: int, line_starts: Integers) -> State:
    sizes = [cohorts] * 8 + [bond_years] * 2 + [int(line_starts[-1])] * 2 + [PPB_YEARS]
    starts = np.cumsum([0, *(size + _PADDING - size % 8 for size in sizes)])
    memory = np.zeros(starts[-1] + 8)
    memory = memory[-memory.ctypes.data % 64 // 8 :]
    arrays = [memory[start : start + size] for start, size in zip(starts, sizes, strict=False)]
    return State._make([*arrays, line_starts, np.zeros(1, dtype=np.int64)])
