"""A shock to the yields of the bonds of one kind of issuer."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from alm.fund.fund_settings import Portfolio
from alm.fund.portfolio_shocks import with_spreads_moved
from assumptions.support.arrays import Flags
from esg.curves.curve import Curve
from esg.scenarios.paths import Forwards


def holds_bonds(portfolio: Portfolio, issuer: str) -> bool:
    """`issuer` is "sovereign", "corporate", or "" for both."""
    return bool(_lines(portfolio, issuer).any())


def with_wider_spreads(
    portfolio: Portfolio, issuer: str, change: float, curve: Curve, forwards: Forwards
) -> Portfolio:
    lines = _lines(portfolio, issuer)
    assets = with_spreads_moved(portfolio.assets, curve, change, lines, forwards)
    return replace(portfolio, assets=assets)


def _lines(portfolio: Portfolio, issuer: str) -> Flags:
    table = portfolio.assets.table
    bonds = np.isin(table["class"], ("bond", "bond-fund"))
    return bonds & (table["issuer_type"] == issuer) if issuer else bonds
