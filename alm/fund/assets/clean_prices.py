"""Telling whether bonds were given without their accrued interest (pied de coupon)."""

from __future__ import annotations

import numpy as np

from assumptions.support.arrays import Floats, Integers
from assumptions.support.notices import Notice
from esg.curves.curve import Curve
from portfolios.assets.holdings import held_bonds, last_bond_year, unit_bond_flows
from portfolios.assets.inventory import Assets
from portfolios.liabilities.lives import group_rows

_NOTICEABLE = 0.002  # accrued interest, as a share of the nominal
_STANDARD_ERRORS = 3
_SPARE_BONDS = 3  # beyond the number of fitted parameters


def clean_price_warnings(assets: Assets, curve: Curve) -> list[Notice]:
    """Only fixed bonds that give their nominal can tell. Coupons are taken as yearly."""
    table, held = assets.table, held_bonds(assets)
    bonds = held & (table["coupon_type"] == "fixed") & (table["nominal"] > 0)
    nominal, maturity = table["nominal"][bonds], assets.maturity[bonds]
    accrued = table["coupon_rate"][bonds] * (np.ceil(maturity) - maturity)
    telling = accrued > _NOTICEABLE
    if "accrued_interest" in table.given or not telling.any():
        return []
    # Splitting a bond between two year ends gives its clean price, nearly.
    clean = unit_bond_flows(assets) @ curve.discount(np.arange(last_bond_year(assets) + 1))
    excess = table["market_value"][bonds] / nominal - clean[bonds[held]]
    on_the_curve = np.abs(excess[telling]) < accrued[telling] / 10
    credit, _ = group_rows(table["issuer_type"][bonds], table["rating"][bonds])
    if not (on_the_curve.all() or _leave_it_out(excess, accrued, maturity, credit)):
        return []
    text = Notice("assets.clean_prices", accrued=float(accrued @ nominal))
    return [Notice("common.at", place=table.label, message=text)]


def _leave_it_out(excess: Floats, accrued: Floats, maturity: Floats, credit: Integers) -> bool:
    """Fit excess = slope x accrued interest - maturity x a spread for each kind of credit.

    The slope is 1 where prices include accrued interest, and 0 where they do not. A spread's error
    grows with the maturity, so each bond is divided by its own.
    """
    years = np.maximum(maturity, 1)
    terms = np.column_stack([accrued / years, np.eye(credit.max() + 1)[credit]])
    fitted, _, rank, _ = np.linalg.lstsq(terms, excess / years)
    if rank < terms.shape[1] or len(terms) < rank + _SPARE_BONDS:
        return False
    variance = ((excess / years - terms @ fitted) ** 2).sum() / (len(terms) - rank)
    error = np.sqrt(variance * np.linalg.inv(terms.T @ terms)[0, 0])
    return bool(fitted[0] < min(0.5, 1 - _STANDARD_ERRORS * error))
