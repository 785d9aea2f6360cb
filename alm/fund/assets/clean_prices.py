"""Telling whether bonds were given without their accrued interest (pied de coupon)."""

from __future__ import annotations

import numpy as np

from assumptions.support.arrays import Floats, Integers
from assumptions.support.notices import Notice
from assumptions.support.special import stdtrit
from esg.curves.curve import Curve
from portfolios.assets.holdings import held_bonds
from portfolios.assets.inventory import Assets
from portfolios.liabilities.lives import group_rows

_NOTICEABLE = 0.002  # accrued interest, as a share of the nominal
_FALSE_ALARMS = 0.001
_SPARE_BONDS = 3  # beyond the number of fitted parameters


def clean_price_warnings(assets: Assets, curve: Curve) -> list[Notice]:
    """Only fixed bonds that give their nominal can tell."""
    table = assets.table
    bonds = held_bonds(assets) & (table["coupon_type"] == "fixed") & (table["nominal"] > 0)
    if "accrued_interest" in table.given or not bonds.any():
        return []
    nominal, coupon = table["nominal"][bonds], table["coupon_rate"][bonds]
    price, maturity = table["market_value"][bonds] / nominal, assets.maturity[bonds]
    credit, _ = group_rows(table["issuer_type"][bonds], table["rating"][bonds])
    if not look_clean(price, coupon, maturity, credit, curve):
        return []
    text = Notice("assets.clean_prices", accrued=float(_accrued(coupon, maturity) @ nominal))
    return [Notice("common.at", place=table.label, message=text)]


def look_clean(
    price: Floats, coupon: Floats, maturity: Floats, credit: Integers, curve: Curve
) -> bool:
    """Whether prices for a nominal of 1 lack their accrued interest. Coupons are taken as yearly.

    A price falls short of the bond's riskless value by its spread, and by any accrued interest that
    it lacks. Accrued interest rises and drops back with each year of maturity, and spreads do not.
    """
    accrued = _accrued(coupon, maturity)
    telling = accrued > _NOTICEABLE
    if not telling.any():
        return False
    terms = maturity[:, None] - np.arange(np.ceil(maturity.max()))
    flows = np.where(terms > 0, coupon[:, None], 0.0)
    flows[:, 0] += 1
    worth = flows * curve.discount(np.maximum(terms, 0))
    shortfall, per_spread = worth.sum(axis=1) - price, (worth * terms).sum(axis=1)

    # Fit shortfall = share x accrued + per_spread x (a spread for each credit + slope x log term).
    # Bonds' own spreads make the noise, which grows with `per_spread`.
    spreads = np.column_stack([np.eye(credit.max() + 1)[credit], np.log1p(maturity)])
    noise = np.maximum(per_spread, 1)
    causes = np.column_stack([accrued, per_spread[:, None] * spreads]) / noise[:, None]
    fitted, _, rank, _ = np.linalg.lstsq(causes, shortfall / noise)
    spare = len(price) - rank
    if rank < causes.shape[1] or spare < _SPARE_BONDS:  # only prices with no spread can then tell
        return bool((np.abs(shortfall - accrued) < accrued / 10)[telling].all())
    variance = ((shortfall / noise - causes @ fitted) ** 2).sum() / spare
    error = np.sqrt(variance) * np.linalg.norm(np.linalg.pinv(causes)[0])
    return bool(fitted[0] > max(0.5, stdtrit(spare, 1 - _FALSE_ALARMS) * error))


def _accrued(coupon: Floats, maturity: Floats) -> Floats:
    return coupon * (np.ceil(maturity) - maturity)
