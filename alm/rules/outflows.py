"""What the fund already knows that it will pay at year end, when it trades."""

from __future__ import annotations

from alm.rules.accounts import Year
from alm.rules.bands import all_products, bands_in_force, members
from alm.rules.compiled import in_year, seldom_rule
from alm.rules.contracts.premiums import interest_bases
from alm.rules.rule_settings import Rules
from alm.rules.sharing.social_levies import levy_on
from alm.rules.state import State
from portfolios.liabilities.cohorts import Cohorts


@seldom_rule
def known_outflows(cohorts: Cohorts, rules: Rules, state: State, year: int, before: Year) -> float:
    """Maturities, annuities and social levies, and the PPB if no reserve will be left.

    The year's rate is not decided yet, so each cohort is taken to earn the fund's last mean rate,
    or its guarantee if that is higher. Tax and the dividend depend on the trades, and are left out.
    """
    guarantee, matures = in_year(cohorts.guarantee, year), in_year(cohorts.matures, year)
    due = staying = 0.0
    for product in all_products(cohorts):
        levy_rate = 0.0 if cohorts.is_annuity[product] else rules.tax.social_levy
        for band in bands_in_force(cohorts, product, year):
            bases = interest_bases(cohorts, state, band, year)
            for c in members(cohorts, band):
                interest = bases[c] * max(guarantee[c], before.credited_rate)
                levy = levy_on(interest, levy_rate)
                due += levy + matures[c] * (state.reserve[c] + interest - levy)
                staying += (1 - matures[c]) * state.reserve[c]
    return due if staying > 0 else due + before.ppb
