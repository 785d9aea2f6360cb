"""Each product's terms as the rules read them, with the study's keys where it has none."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from alm.fund.fund_settings import FundSettings
from alm.rules.accounts import TERM_FIELDS, Accounts, blank_records
from assumptions.ratings import UNRATED
from assumptions.support.errors import InputError
from esg.scenarios.paths import Forwards
from portfolios.assets.holdings import RISKLESS
from portfolios.liabilities.product_terms import OWN_EXPENSES, Products
from portfolios.liabilities.unit_linked import SOVEREIGN, BondFund

SWITCHES = ("switch_to_units", "switch_from_units", "lapses_to_units")
CLAUSES = ("credit_in_year", "carry_losses", "target_spread")
# Annuities cannot leave or switch.
SAVINGS_ONLY = ("exit_rate_share", "rc_min", "rc_max", *SWITCHES)


def product_rules(settings: FundSettings, products: Products, names: Sequence[str]) -> Accounts:
    """One record of `TERM_FIELDS` for each name."""
    terms, laws = (
        blank_records(TERM_FIELDS, len(names)),
        products.laws(names, settings.lapse.dynamic),
    )
    for field in TERM_FIELDS:
        own = laws[field] if field in laws else products.of(names, field)
        usual = getattr(settings.expenses, field) if field in OWN_EXPENSES else 0.0
        terms[field] = own == "yes" if own.dtype == object else np.where(np.isnan(own), usual, own)
    return terms


def bond_fund_pool(settings: FundSettings, fund: BondFund, forwards: Forwards) -> int:
    """The credit pool of the bonds that units hold."""
    ratings, rating = forwards.credit.ratings if forwards.credit else (), fund.rating
    if rating == UNRATED and settings.portfolio:
        rating = settings.portfolio.unrated or rating
    if rating in ratings:
        return 1 + ratings.index(rating)
    if ratings and rating != SOVEREIGN:
        raise InputError.of("bond_rating", "products.rating_unknown", rating=rating, known=ratings)
    return RISKLESS
