"""What is paid at term: contracts that mature, and annuities that fall due at year end."""

from __future__ import annotations

from alm.rules.accounts import Year
from alm.rules.bands import members
from alm.rules.compiled import in_year, loop_rule
from alm.rules.state import State
from portfolios.liabilities.cohorts import Cohorts


@loop_rule
def pay_maturities(
    cohorts: Cohorts, state: State, band: int, year: int, is_annuity: bool, now: Year, own: Year
) -> None:
    """They are paid with the year's interest."""
    due = in_year(cohorts.matures, year)
    paid = guaranteed_paid = closing = guaranteed_closing = contracts = 0.0
    for c in members(cohorts, band):
        reserve, guaranteed, matures = state.reserve[c], state.guaranteed[c], due[c]
        paid += reserve * matures
        guaranteed_paid += guaranteed * matures
        reserve, guaranteed = reserve * (1 - matures), guaranteed * (1 - matures)
        count = state.contracts[c] * (matures < 1)
        closing += reserve
        guaranteed_closing += guaranteed
        contracts += count
        state.reserve[c], state.guaranteed[c], state.contracts[c] = reserve, guaranteed, count
    state.band_reserve[band], state.band_guaranteed[band] = closing, guaranteed_closing
    state.band_contracts[band] = contracts
    if is_annuity:
        now.annuities_year_end += paid
    else:
        now.maturities += paid
    own.year_end_benefits += paid
    own.guaranteed_year_end_benefits += guaranteed_paid
