"""The order of the steps on contracts, up to mid-year and at year end."""

from __future__ import annotations

from alm.rules.accounts import Accounts, Year
from alm.rules.bands import all_products, bands_in_force
from alm.rules.compiled import in_year, seldom_rule
from alm.rules.contracts.dynamic_lapse import set_lapse_rates
from alm.rules.contracts.exits import pay_exits
from alm.rules.contracts.maturities import pay_maturities
from alm.rules.contracts.premiums import collect_premiums
from alm.rules.contracts.switches import (
    receive_switches,
    run_switched_units,
    set_shares_to_units,
    switch,
    switches_to_units,
)
from alm.rules.rule_settings import Rules
from alm.rules.sharing.crediting import credit
from alm.rules.state import State
from assumptions.support.arrays import Floats
from portfolios.liabilities.cohorts import Cohorts


@seldom_rule
def run_contracts(
    cohorts: Cohorts,
    rules: Rules,
    state: State,
    year: int,
    unit_growth: Floats,
    now: Year,
    products: Accounts,
) -> None:
    """Exits, premiums and the expenses on contracts, and the year of any switched units."""
    savings_reserves = 0.0
    for product in all_products(cohorts):
        terms, own = rules.products[product], products[product]
        is_annuity = cohorts.is_annuity[product]
        for band in bands_in_force(cohorts, product, year):
            if not is_annuity:
                set_lapse_rates(cohorts, terms, state, band, year, now)
            pay_exits(cohorts, terms, state, band, year, is_annuity, now, own)
            if in_year(cohorts.has_premiums, year)[band]:
                collect_premiums(cohorts, terms, state, band, year, now, own)
            if switches_to_units(terms):
                growth = unit_growth[product]
                run_switched_units(cohorts, terms, state, band, year, growth, now, own)
                set_shares_to_units(cohorts, terms, state, band, now)
        savings_reserves += 0.0 if is_annuity else own.opening_reserve
    if savings_reserves > 0:
        now.structural_lapse_rate /= savings_reserves
        now.dynamic_lapse_rate /= savings_reserves


@seldom_rule
def close_contracts(
    cohorts: Cohorts,
    rules: Rules,
    state: State,
    year: int,
    level: float,
    least_share: float,
    arrivals: Floats,
    now: Year,
    products: Accounts,
) -> None:
    """Credit the year's interest, pay what reaches its term, then switch."""
    for product in all_products(cohorts):
        terms, own = rules.products[product], products[product]
        is_annuity = cohorts.is_annuity[product]
        levy_rate = 0.0 if is_annuity else rules.tax.social_levy
        for band in bands_in_force(cohorts, product, year):
            credit(cohorts, rules, state, band, year, level, least_share, levy_rate, now, own)
            if in_year(cohorts.has_maturities, year)[band]:
                pay_maturities(cohorts, state, band, year, is_annuity, now, own)
            if switches_to_units(terms):
                switch(cohorts, terms, state, band, now, own)
            if len(arrivals):
                receive_switches(cohorts, state, band, arrivals)
            now.contracts += state.band_contracts[band]
            now.reserves += state.band_reserve[band]
            own.reserve += state.band_reserve[band]
            own.guaranteed_reserve += state.band_guaranteed[band]
