"""What a study a year later cannot say as the projection would have had it."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from alm.fund.fund_settings import Portfolio
from alm.outlook.restart.events import YearEvents
from alm.outlook.restart.one_year import FundYear
from alm.outlook.restart.rows import as_last_rate
from alm.rules.state import CREDITED
from assumptions.support.notices import Notice


def restart_warnings(
    portfolio: Portfolio, years: Sequence[FundYear], events: YearEvents
) -> list[Notice]:
    found, products = [], portfolio.products
    inside = portfolio.assets.table["look_through"] != ""
    if inside.any():
        value = float(portfolio.assets.market_value[inside].sum())
        found.append(Notice("restart.looked_through", value=value))
    if products.gives("premiums_in_boundary"):
        outside = products.table["product"][products.table["premiums_in_boundary"] == "no"]
        found.append(Notice("restart.premiums_outside", products=list(outside)))
    if portfolio.annuities and events.death_factor != 1:
        found.append(Notice("restart.annuitants_as_expected"))
    for year in years:
        found += _pooled_accounts(year) + _extreme_rates(year)
    return list(dict.fromkeys(found))


def _extreme_rates(year: FundYear) -> list[Notice]:
    """As when a large PPB is released onto the few contracts that are left."""
    reserves = year.projection.state.reserve[: len(year.fund.liabilities.cohorts.reserve)]
    rates = year.rates(CREDITED, np.flatnonzero(reserves > 0))
    stated = as_last_rate(rates)
    if np.array_equal(rates, stated):
        return []
    worst = np.argmax(np.abs(rates - stated))
    return [Notice("restart.extreme_rate", rate=float(rates[worst]), limit=float(stated[worst]))]


def _pooled_accounts(year: FundYear) -> list[Notice]:
    """The engine keeps a product's account apart for what its unit-linked rows switch to euros.

    Rows cannot say which account they are in. It matters only where an account is not a plain sum.
    """
    business, found = year.fund.liabilities, []
    smooths = year.settings.profit_sharing.smoothing
    for name, terms in zip(business.cohort_products, year.fund.rules.products, strict=True):
        is_summed = not (terms.carry_losses or (terms.credit_in_year and smooths))
        if terms.switch_from_units > 0 and not is_summed:
            found.append(Notice("restart.accounts_pooled", product=name))
    return found
