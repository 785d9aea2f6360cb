"""What the fund opens with besides its rows: provisions, and amounts carried from last year."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from alm.fund.fund_settings import FundSettings
from alm.fund.liabilities import Liabilities
from alm.rules.state import Opening
from assumptions.support.arrays import Floats
from assumptions.support.errors import InputError
from portfolios.liabilities.product_terms import product_key
from portfolios.portfolio_settings import PPB_YEARS


class Realised(NamedTuple):
    """The gains of a trade at the valuation date. Those on floaters are part of those on bonds."""

    bond_gains: float = 0.0
    floater_gains: float = 0.0
    index_gains: float = 0.0


def opening_of(settings: FundSettings, liabilities: Liabilities, realised: Realised) -> Opening:
    sheet = settings.balance_sheet
    if sheet.legal_deficit and not settings.profit_sharing.legal_minimum:
        sheet = sheet.model_copy(update={"legal_deficit": 0.0})  # there is then no such account
    return Opening(
        ppb=np.pad(np.array(sheet.ppb, dtype=float), (0, PPB_YEARS - len(sheet.ppb))),
        capitalisation_reserve=float(sheet.capitalisation_reserve),
        pre=float(sheet.pre),
        tax_losses=float(sheet.tax_losses),
        legal_carry=0.0 - sheet.legal_deficit,
        credited_rate=float(sheet.credited_rate),
        carried=_carried(settings, liabilities),
        memory=np.array(settings.management.memory, dtype=float),
        **realised._asdict(),
    )


def _carried(settings: FundSettings, liabilities: Liabilities) -> Floats:
    """The opening account of each product of the cohorts: 0 or less."""
    names, carried = liabilities.products, np.zeros(len(liabilities.cohort_products))
    for key, of_annuities in (("carried_losses", False), ("annuity_carried_losses", True)):
        for name, loss in getattr(settings.balance_sheet, key).items():
            carries = liabilities.product_table.of(names, "carry_losses") == "yes"
            carries &= liabilities.cohorts.is_annuity[: len(names)] == of_annuities
            places = {product_key(names[place]): place for place in np.flatnonzero(carries)}
            if product_key(name) not in places:
                raise InputError.of(f"balance_sheet.{key}", "restart.cannot_carry", name=name)
            carried[places[product_key(name)]] -= loss
    return carried
