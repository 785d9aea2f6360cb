"""One year's accounts in one scenario. Row 0 is the valuation date.

The rules write these records, `euroalm trace` prints them and the valuation deflates them. In a
rule, `now` is the year's record, `before` is last year's, and `own` is one product's part of `now`.
"""

from __future__ import annotations

from functools import cache
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from assumptions.support.arrays import Floats

Year: TypeAlias = Any  # one record, whose fields are attributes
Terms: TypeAlias = Any  # one product's record of `TERM_FIELDS`
Accounts: TypeAlias = NDArray[Any]  # records by scenario and year

SECTIONS = {
    "Market": (
        "cash_rate",
        "equity_return",
        "property_return",
        "expected_rate",
        "target_rate",
        "expense_index",
        "price_index",
    ),
    "Mid-year flows": (
        "premiums",
        "deaths",
        "surrenders",
        "partial_surrenders",
        "annuities_mid_year",
        "contract_expenses",
        "asset_expenses",
        "overheads",
        "unit_linked_expenses",
        "commissions",
        "unit_linked_premiums",
        "unit_linked_loadings",
        "scheduled_premiums",
        "scheduled_benefits",
        "scheduled_expenses",
    ),
    "Financial income": (
        "cash_interest",
        "bond_income",
        "default_losses",
        "dividends_and_rents",
        "index_gains",
        "bond_gains",
        "floater_gains",
        "capitalisation_change",
        "pre_change",
        "pdd_change",
        "financial_income",
        "yield_base",
        "portfolio_yield",
    ),
    "Profit sharing": (
        "mean_provisions",
        "interest_base",
        "fees",
        "loadings",
        "penalties",
        "guaranteed_interest",
        "exit_interest",
        "contractual_amount",
        "contractual_in_year",
        "contractual_carry",
        "legal_minimum",
        "legal_carry",
        "target_amount",
        "gains_for_target",
        "margin_given_up",
        "ppb_allocated",
        "ppb_released",
        "ppb_forced",
        "discretionary_interest",
        "credited_rate",
        "reserves_at_guarantee",
    ),
    "Year-end flows": (
        "maturities",
        "annuities_year_end",
        "levies",
        "ppb_paid",
        "unit_linked_benefits",
        "death_floor_cost",
        "unit_linked_fees",
        "switches_to_units",
        "switches_to_euros",
        "recoveries",
        "set_aside",
        "capitalisation_tax",
        "result",
        "tax",
        "tax_losses",
        "dividend",
    ),
    "Horizon": ("final_reserves", "final_ppb", "final_gains", "final_shareholders"),
    "Market values": ("bonds", "bond_funds", "equity", "property", "cash", "units"),
    "Books": (
        "bonds_book",
        "bond_funds_cost",
        "equity_cost",
        "property_cost",
        "pdd",
        "reserves",
        "scheduled_reserve",
        "ppb",
        "capitalisation_reserve",
        "pre",
        "own_funds",
    ),
    "Behaviour": ("contracts", "structural_lapse_rate", "dynamic_lapse_rate"),
    "Checks": ("bonds_carried", "bond_funds_carried", "units_carried"),
}
FIELDS = tuple(field for fields in SECTIONS.values() for field in fields)
RATES = frozenset(
    [*SECTIONS["Market"][:-2], "portfolio_yield", "credited_rate", *SECTIONS["Behaviour"][1:]]
)

# A product's own part of the year. The `guaranteed_` fields are the same amounts on a reserve that
# has earned only its guaranteed rate. `commissions` are part of `expenses`. What a product has
# switched into units counts in its flows and in its closing `reserve`.
PRODUCT_FIELDS = (
    "opening_reserve",
    "mid_year_benefits",
    "premiums",
    "expenses",
    "commissions",
    "year_end_benefits",
    "reserve",
    "guaranteed_mid_year_benefits",
    "guaranteed_expenses",
    "guaranteed_year_end_benefits",
    "guaranteed_reserve",
)
# A product's terms, named as in the table of products. Yes is 1 and no is 0.
TERM_FIELDS = (
    *("reserve_rate", "per_contract", "benefit_rate"),
    *("commission_rate", "premium_commission_rate", "unit_commission_rate"),
    *("alpha", "beta", "gamma", "delta", "rc_min", "rc_max"),
    *("exit_rate_share", "credit_in_year", "carry_losses", "target_spread"),
    *("switch_to_units", "switch_from_units", "lapses_to_units", "unit_fee_rate"),
)


@cache
def record_type(fields: tuple[str, ...]) -> np.dtype[Any]:
    # np.record gives attributes in plain Python too, so the rules run with NUMBA_DISABLE_JIT=1.
    return np.dtype((np.record, [(field, float) for field in fields]))


def blank_records(fields: tuple[str, ...], *shape: int) -> Accounts:
    return np.zeros(shape, record_type(fields))


def as_numbers(records: Accounts) -> Floats:
    """The same memory, with the fields along a last axis."""
    return records.view(float).reshape(*records.shape, -1)
