"""The bonds that the fund holds and buys, sorted by the ratings of its scenarios."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from alm.fund.assets.bond_market import opening_prices
from alm.fund.fund_settings import FundSettings
from assumptions.investment import Investment
from assumptions.support.arrays import Floats, Integers
from assumptions.support.errors import InputError, raise_if_any
from assumptions.support.notices import Notice
from esg.curves.curve import Curve
from esg.scenarios.credit_paths import SOVEREIGN
from esg.scenarios.paths import Forwards, forward_path
from portfolios.assets.credit_pools import credit_pools
from portfolios.assets.holdings import (
    FIXED,
    LINKED,
    RISKLESS,
    Holdings,
    bond_kinds,
    build_holdings,
    held_bonds,
    kinds_needed,
    last_bond_year,
)
from portfolios.assets.inventory import COUPON_TYPES, Assets, bond_funds
from portfolios.assets.line_checks import row_problems
from portfolios.assets.lines import build_lines


class Purchases(NamedTuple):
    """The mix of bonds to buy. A row of `terms` is a rating's pool, a kind and a maturity."""

    terms: Integers
    weights: Floats


def hold_assets(
    settings: FundSettings, assets: Assets, curve: Curve, forwards: Forwards
) -> Holdings:
    """`curve` and `forwards` are those on which the bonds' market values were observed."""
    table, bonds, funds = assets.table, held_bonds(assets), bond_funds(assets)
    too_long = (table["class"] == "bond") & (np.ceil(assets.maturity) > curve.last_maturity)
    raise_if_any(
        row_problems(
            table, too_long, "maturity", "assets.past_the_curve", years=curve.last_maturity
        )
    )
    if not forwards.inflation:
        linked = bonds & (table["coupon_type"] == COUPON_TYPES[LINKED])
        raise_if_any(row_problems(table, linked, "coupon_type", "assets.no_inflation"))
    ratings = forwards.credit.ratings if forwards.credit else ()
    unrated = settings.portfolio.unrated if settings.portfolio else None
    pools, fund_pools = (
        credit_pools(table, rows, ratings, unrated, sovereign_pool(forwards))
        for rows in (bonds, funds)
    )
    years = max(last_bond_year(assets), math.ceil(table["duration"][funds].max(initial=0)))
    today = forwards.completed(forward_path(curve, 0, years))
    prices = opening_prices(today, kinds_needed(bond_kinds(assets)))[0]
    impairs = settings.accounting.pdd_threshold is not None
    lines = build_lines(assets, prices[:, FIXED], fund_pools, impairs)
    return build_holdings(assets, prices, pools, lines)


def sovereign_pool(forwards: Forwards) -> int:
    """Sovereign bonds are riskless unless the scenarios give them a spread."""
    ratings = forwards.credit.ratings if forwards.credit else ()
    return 1 + ratings.index(SOVEREIGN) if SOVEREIGN in ratings else RISKLESS


def holding_warnings(settings: FundSettings, assets: Assets, forwards: Forwards) -> list[Notice]:
    """What the projection assumes of the inventory, or leaves out of it."""
    table, rated = assets.table, held_bonds(assets) | bond_funds(assets)
    unknown = rated & (table["issuer_type"] == "") & bool(forwards.credit)
    unimpaired = (table["pdd"] > 0) & (settings.accounting.pdd_threshold is None)
    has_own_income = (table["class"] == "bond") | (table["class"] == "cash")
    unpaid = has_own_income & (table["income_yield"] > 0) & (table["look_through"] == "")
    return [
        *table.remark(unknown, "issuer_type", Notice("fund.no_issuer_type")),
        *table.remark(unimpaired, "pdd", Notice("assets.pdd_unused")),
        *table.remark(unpaid, "income_yield", Notice("assets.income_yield_unused")),
    ]


def weights_by_year(investment: Investment, horizon: int) -> Floats:
    """The target weights of bonds, equity and property, by year end from 0."""
    weights = np.zeros((horizon + 1, 3))
    for year, allocation in investment.allocations().items():
        weights[year:] = allocation.bond, allocation.equity, allocation.property
    return weights


def plan_purchases(investment: Investment, forwards: Forwards) -> Purchases:
    terms = []
    for number, line in enumerate(investment.purchases, 1):
        place, kind = f"investment.purchases[{number}]", COUPON_TYPES.index(line.coupon_type)
        if kind == LINKED and not forwards.inflation:
            raise InputError.of(f"{place}.coupon_type", "assets.no_inflation")
        pool = sovereign_pool(forwards)
        if line.rating and forwards.credit:
            if line.rating not in (ratings := forwards.credit.ratings):
                figures = {"rating": line.rating, "ratings": [r for r in ratings if r != SOVEREIGN]}
                raise InputError.of(f"{place}.rating", "assets.purchase_rating_unknown", **figures)
            pool = 1 + ratings.index(line.rating)
        terms.append((pool, kind, line.maturity or investment.bond_maturity))
    weights = np.array([line.weight for line in investment.purchases])
    # Weights may miss 1 by their tolerance, which would show as a leak.
    return Purchases(np.array(terms, dtype=np.int64), weights / weights.sum())


def purchase_warnings(investment: Investment, forwards: Forwards, buys_bonds: bool) -> list[Notice]:
    if "purchases" not in investment.model_fields_set:
        return []
    if not buys_bonds:
        return [Notice("fund.purchases_unused")]
    if not forwards.credit and any(line.rating for line in investment.purchases):
        return [Notice("fund.purchases_riskless")]
    return []
