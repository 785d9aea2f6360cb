"""Scheduled premiums (versements programmes)."""

from __future__ import annotations

from alm.rules.accounts import Year
from alm.rules.compiled import in_year, rule
from alm.rules.state import State
from portfolios.liabilities.cohorts import Cohorts


@rule
def collect_premiums(
    cohorts: Cohorts, state: State, product: int, year: int, now: Year, own: Year
) -> None:
    """Those who stayed pay at mid-year, so that their money earns half of the year's interest."""
    per_contract = in_year(cohorts.premium, year)
    paid = loadings = 0.0
    for c in range(cohorts.starts[product], cohorts.starts[product + 1]):
        gross = per_contract[c] * state.contracts[c]
        net = gross * (1 - cohorts.premium_loading[c])
        paid += gross
        loadings += gross - net
        state.reserve[c] += net
        state.guaranteed[c] += net
        state.base[c] += net / 2
    own.premiums = paid
    now.premiums += paid
    now.loadings += loadings
