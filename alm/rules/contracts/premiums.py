"""Scheduled premiums (versements programmes)."""

from __future__ import annotations

from alm.rules.accounts import Terms, Year
from alm.rules.compiled import formula, in_year, rule
from alm.rules.contracts.expenses import record_commissions
from alm.rules.state import State
from portfolios.liabilities.cohorts import Cohorts


@formula
def net_premium(gross: float, loading: float) -> float:
    return gross * (1 - loading)


@formula
def earning_part(net: float) -> float:
    """A premium is paid at mid-year, so half of it earns the year's rate."""
    return net / 2


@rule
def collect_premiums(
    cohorts: Cohorts, terms: Terms, state: State, product: int, year: int, now: Year, own: Year
) -> None:
    """The contracts that are still in force after the year's exits pay their premium."""
    per_contract = in_year(cohorts.premium, year)
    paid = loadings = 0.0
    for c in range(cohorts.starts[product], cohorts.starts[product + 1]):
        gross = per_contract[c] * state.contracts[c]
        net = net_premium(gross, cohorts.premium_loading[c])
        paid += gross
        loadings += gross - net
        state.reserve[c] += net
        state.guaranteed[c] += net
        state.base[c] += earning_part(net)
    own.premiums = paid
    now.premiums += paid
    now.loadings += loadings
    commissions = terms.premium_commission_rate * paid
    own.expenses += commissions
    own.guaranteed_expenses += commissions
    now.contract_expenses += commissions
    record_commissions(commissions, now, own)
