"""What each decision may read. Nothing else can be asked for, so no rule sees the future.

`settled` lines of the accounts already have their value of the year when the decision is taken.
`standing` lines are given as they then stand, and later steps of the year may move them.
"""

from __future__ import annotations

import re
from typing import NamedTuple

from alm.rules.accounts import FIELDS, SECTIONS
from assumptions.support.ranges import WHOLE_TERM

LAST = "last_"
LAST_LINES = tuple(
    LAST + line for line in FIELDS if line not in (*SECTIONS["Horizon"], *SECTIONS["Checks"])
)
EVERYWHERE = ("year", "built_in", "memory", "ppb_vintages")
# Contracts merge only where all of these agree, so a cohort's answer is that of each of its rows.
COHORT_TERMS = (
    *("credited_rate", "guaranteed_rate", "profit_share", "fee_rate"),
    *("structural_rate", "surrender_penalty", "seniority"),
)
LAW_TERMS = ("alpha", "beta", "gamma", "delta", "rc_min", "rc_max")
# The columns of the contracts that keep rows apart only if the lapse rule reads them.
COLUMNS_READ = {
    "credited_rate": "last_credited_rate",
    "built_in": "last_credited_rate",
    "seniority": "seniority",
}
_RATE = re.compile(rf"({LAST})?rate_([1-9]\d*)y")


class Decision(NamedTuple):
    """`returns` is "rate", "amount", "weights" or "shares". `extras` are not lines of the year."""

    returns: str
    settled: tuple[str, ...]
    standing: tuple[str, ...] = ()
    extras: tuple[str, ...] = ()
    at_year_end: bool = True

    @property
    def names(self) -> tuple[str, ...]:
        """All that it may read, but for market rates and constants."""
        return (*EVERYWHERE, *self.extras, *self.settled, *self.standing, *LAST_LINES)

    def knows(self, name: str) -> bool:
        is_known_rate = tenor_of(name) > 0 and (self.at_year_end or name.startswith(LAST))
        return is_known_rate or name in self.names


_AT_START = ("cash_rate", "expense_index")
_AT_TRADING = (
    *(*_AT_START, "expected_rate", "equity_return", "property_return", "price_index"),
    *SECTIONS["Mid-year flows"],
    *("structural_lapse_rate", "dynamic_lapse_rate", "loadings", "penalties", "exit_interest"),
    *("cash_interest", "bond_income", "default_losses", "dividends_and_rents"),
    *("yield_base", "mean_provisions", "set_aside"),
)
_VALUES = ("bonds", "bond_funds", "equity", "property", "bonds_book")
_COSTS = ("bond_funds_cost", "equity_cost", "property_cost")
_AFTER_TRADING = (
    *(*_AT_TRADING, *_VALUES, "bond_gains", "capitalisation_change", "capitalisation_reserve"),
    *("pdd_change", "pdd", "pre_change", "pre"),
)
_YIELD = (*_COSTS, "index_gains", "financial_income", "portfolio_yield")
_AT_SHARING = (*_AFTER_TRADING, "target_rate", "interest_base", "fees", "guaranteed_interest")
_OWED = ("contractual_amount", "contractual_in_year", "legal_minimum", "target_amount")

DECISIONS = {
    "expected_rate": Decision("rate", _AT_START, at_year_end=False),
    "dynamic_lapse": Decision(
        "rate", (*_AT_START, "expected_rate"), (), (*COHORT_TERMS, *LAW_TERMS), at_year_end=False
    ),
    "allocation": Decision("weights", _AT_TRADING, (*_VALUES, *_COSTS, "cash")),
    "bonds_to_buy": Decision("shares", _AT_TRADING, (*_VALUES, *_COSTS, "cash"), ("amount",)),
    "target_rate": Decision("rate", _AFTER_TRADING, (*_YIELD, "cash"), ("unrealised_gain",)),
    "gains_to_realise": Decision(
        "amount", _AT_SHARING, (*_YIELD, *_OWED, "cash"), ("gains_needed", "unrealised_gain")
    ),
    "ppb_release": Decision(
        "amount",
        (*_AT_SHARING, *_YIELD, *_OWED, "gains_for_target", "margin_given_up", "ppb_allocated"),
        ("cash",),
        ("release_needed", "unrealised_gain"),
    ),
}


def tenor_of(name: str) -> int:
    """The 10 of `rate_10y` or `last_rate_10y`, and 0 for any other name."""
    found = _RATE.fullmatch(name)
    return int(found[2]) if found and int(found[2]) <= WHOLE_TERM.high else 0


def is_engines(name: str) -> bool:
    """Whether the name is that of a line, or of anything that some decision may read."""
    return name in FIELDS or any(each.knows(name) for each in DECISIONS.values())
