"""Winding the fund up at the horizon."""

from __future__ import annotations

from alm.rules.accounts import Year
from alm.rules.books import book_value, market_value
from alm.rules.compiled import rule
from alm.rules.state import State
from portfolios.liabilities.cohorts import Cohorts


@rule
def wind_up(cohorts: Cohorts, state: State, opening: Year, last: Year) -> None:
    """Policyholders get their reserves, the PPB and their share of the net unrealised gain.

    Their gain is mean profit share x provisions / book assets x max(0, market - book + PRE).
    The shareholders' part comes from the books, not as a remainder, so an error shows as a leak.
    """
    sharing = 0.0
    for c in range(len(state.reserve)):
        sharing += state.reserve[c] * cohorts.profit_share[c]
    book = book_value(last)
    latent = market_value(last) - book + last.pre
    if last.reserves > 0 and book > 0:
        provisions = last.reserves + last.ppb
        last.final_gains = sharing / last.reserves * provisions / book * max(latent, 0.0)
    last.final_reserves = last.reserves + last.scheduled_reserve
    last.final_ppb = last.ppb
    kept = opening.own_funds + last.capitalisation_reserve
    last.final_shareholders = kept + latent - last.final_gains
