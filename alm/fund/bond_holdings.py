"""The bonds that the fund holds and buys, sorted by the ratings of its scenarios."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from alm.fund.bond_market import opening_prices
from alm.fund.fund_settings import FundSettings
from assumptions.management import Investment
from assumptions.support.arrays import Floats, Integers
from assumptions.support.errors import InputError
from assumptions.support.notices import Notice
from esg.curves.curve import Curve
from esg.scenarios.paths import Forwards, forward_path
from portfolios.assets.credit_pools import credit_pools
from portfolios.assets.holdings import (
    LINKED,
    RISKLESS,
    Holdings,
    bond_kinds,
    build_holdings,
    held_bonds,
    last_bond_year,
)
from portfolios.assets.inventory import COUPON_TYPES, Assets

_NO_INFLATION = (
    "the scenarios have no inflation",
    "Add [inflation] to the study, or to the one that wrote its scenario file.",
)


class Purchases(NamedTuple):
    """The mix of bonds to buy. A row of `terms` is a rating's pool, a kind and a maturity."""

    terms: Integers
    weights: Floats


def hold_assets(
    settings: FundSettings, assets: Assets, curve: Curve, forwards: Forwards
) -> Holdings:
    """`curve` and `forwards` are those on which the bonds' market values were observed."""
    table, bonds = assets.table, held_bonds(assets)
    table.refuse(
        (table["class"] == "bond") & (np.ceil(assets.maturity) > curve.last_maturity),
        "maturity",
        f"the bond runs past the curve, which ends at {curve.last_maturity:g} years",
        "Add maturities to the curve, or extend it with curve.ultimate_forward_rate.",
    )
    if not forwards.inflation:
        linked = bonds & (table["coupon_type"] == COUPON_TYPES[LINKED])
        table.refuse(linked, "coupon_type", *_NO_INFLATION)
    ratings = forwards.credit.ratings if forwards.credit else ()
    unrated = settings.portfolio.unrated if settings.portfolio else None
    pools = credit_pools(table, bonds, ratings, unrated)
    today = forwards.completed(forward_path(curve, 0, last_bond_year(assets)))
    prices = opening_prices(today, int(bond_kinds(assets).max(initial=0)) + 1)[0]
    return build_holdings(assets, prices, pools, settings.accounting.pdd_threshold is not None)


def rating_warnings(assets: Assets, forwards: Forwards) -> list[Notice]:
    unknown = held_bonds(assets) & (assets.table["issuer_type"] == "") & bool(forwards.credit)
    return assets.table.remark(unknown, "issuer_type", Notice("fund.no_issuer_type"))


def plan_purchases(investment: Investment, forwards: Forwards) -> Purchases:
    terms = []
    for number, line in enumerate(investment.purchases, 1):
        place, kind = f"investment.purchases[{number}]", COUPON_TYPES.index(line.coupon_type)
        if kind == LINKED and not forwards.inflation:
            raise InputError(f"{place}.coupon_type", *_NO_INFLATION)
        pool = RISKLESS
        if line.rating and forwards.credit:
            if line.rating not in (ratings := forwards.credit.ratings):
                fault = f"the credit model has no rating {line.rating}"
                raise InputError(f"{place}.rating", fault, f"Use one of: {', '.join(ratings)}.")
            pool = 1 + ratings.index(line.rating)
        terms.append((pool, kind, line.maturity or investment.bond_maturity))
    weights = np.array([line.weight for line in investment.purchases])
    # Weights may miss 1 by their tolerance, which would show as a leak.
    return Purchases(np.array(terms, dtype=np.int64), weights / weights.sum())


def purchase_warnings(investment: Investment, forwards: Forwards) -> list[Notice]:
    if "purchases" not in investment.model_fields_set:
        return []
    if not (investment.allocation and investment.allocation.bond):
        return [Notice("fund.purchases_unused")]
    if not forwards.credit and any(line.rating for line in investment.purchases):
        return [Notice("fund.purchases_riskless")]
    return []
