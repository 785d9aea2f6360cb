"""Scheduled premiums (versements programmes)."""

from __future__ import annotations

from alm.rules.accounts import Terms, Year
from alm.rules.bands import members
from alm.rules.compiled import formula, in_year, loop_rule
from alm.rules.contracts.expenses import record_commissions
from alm.rules.state import State
from assumptions.support.arrays import Floats
from portfolios.liabilities.cohorts import Cohorts


@formula
def net_premium(gross: float, loading: float) -> float:
    return gross * (1 - loading)


@formula
def earning_part(net: float) -> float:
    """A premium is paid at mid-year, so half of it earns the year's rate."""
    return net / 2


@formula
def interest_bases(cohorts: Cohorts, state: State, band: int, year: int) -> Floats:
    """What earns the year's interest: the reserve that stayed, and half of new premiums."""
    return state.base if in_year(cohorts.has_premiums, year)[band] else state.reserve


@formula
def guaranteed_bases(cohorts: Cohorts, state: State, band: int, year: int) -> Floats:
    return state.guaranteed_base if in_year(cohorts.has_premiums, year)[band] else state.guaranteed


@loop_rule
def collect_premiums(
    cohorts: Cohorts, terms: Terms, state: State, band: int, year: int, now: Year, own: Year
) -> None:
    """The contracts that are still in force after the year's exits pay their premium."""
    per_contract = in_year(cohorts.premium, year)
    paid = loadings = 0.0
    for c in members(cohorts, band):
        gross = per_contract[c] * state.contracts[c]
        net = net_premium(gross, cohorts.premium_loading[c])
        paid += gross
        loadings += gross - net
        state.base[c] = state.reserve[c] + earning_part(net)
        state.guaranteed_base[c] = state.guaranteed[c] + earning_part(net)
        state.reserve[c] += net
        state.guaranteed[c] += net
    own.premiums += paid
    now.premiums += paid
    now.loadings += loadings
    commissions = terms.premium_commission_rate * paid
    own.expenses += commissions
    own.guaranteed_expenses += commissions
    now.contract_expenses += commissions
    record_commissions(commissions, now, own)
