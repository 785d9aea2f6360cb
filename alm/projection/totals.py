"""The accounts of several segregated funds, added up."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from alm.rules.accounts import FIELDS, RATES, SECTIONS, Accounts, as_numbers, blank_records

_NOT_AMOUNTS = RATES | set(SECTIONS["Market"])


def total_accounts(funds: Sequence[Accounts]) -> Accounts:
    """Amounts add up. The yield is weighted by its base, and other rates by opening reserves.

    In a year that no fund opens with any, they count alike.
    """
    total = blank_records(FIELDS, *funds[0].shape)
    as_numbers(total)[:] = sum(map(as_numbers, funds))
    reserves = np.array([accounts["reserves"] for accounts in funds])
    reserves[..., 1:] = reserves[..., :-1].copy()
    bases = np.array([accounts["yield_base"] for accounts in funds])
    for name in _NOT_AMOUNTS:
        weights = np.maximum(bases if name == "portfolio_yield" else reserves, 0)
        weights += weights.sum(axis=0) == 0
        rates = np.array([accounts[name] for accounts in funds])
        total[name] = rates[0] + np.average(rates - rates[0], axis=0, weights=weights)
    return total
