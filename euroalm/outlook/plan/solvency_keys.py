"""The `[solvency]` keys of a node: the symmetric adjustment, and the amounts that a study gives."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from alm.fund.ledger import Ledger
from alm.outlook.plan.statements import statutory_books
from alm.rules.accounts import Year
from alm.solvency.results import Solvency
from assumptions.solvency.solvency_settings import SolvencySettings
from euroalm.variations.sensitivities.shocked_study import USUAL_GROWTH
from portfolios.liabilities.unit_linked import UnitLinked

_MONTHS = np.arange(-35, 1) / 12  # those of the average, in years before its date
# Each of these keys, where it is an amount, moves in proportion to one of the `Sizes`.
_FOLLOWED = {
    **{"counterparty_default": "reserves", "deferred_tax_adjustment": "reserves"},
    **{"surplus_funds": "ppb", "committed_ppb": "ppb", "unit_linked_expenses": "units"},
}
_ROUNDING = 1e-12


def symmetric_adjustment(today: float, prices: Sequence[float], corridor: float) -> float:
    """Article 172 at the last of `prices`, which are the equity price at the year ends, from 1.

    SA = ((CI - AI) / AI - 8%) / 2, where AI is the mean of the index CI over 36 months. Prices move
    at an even pace within a year. Before today they grew at the one pace that gives `today`.
    """
    from scipy.optimize import brentq

    level = 1 + USUAL_GROWTH + 2 * today
    pace = brentq(lambda rate: np.exp(rate * _MONTHS).mean() * level - 1, -1, 1, xtol=1e-14)
    dates = len(prices) - 1 + _MONTHS
    logs = np.where(dates < 0, pace * dates, np.interp(dates, range(len(prices)), np.log(prices)))
    adjustment = (prices[-1] / np.exp(logs).mean() - 1 - USUAL_GROWTH) / 2
    return float(np.clip(adjustment, -corridor, corridor))


class Sizes(NamedTuple):
    """The statutory amounts that the study's own amounts follow."""

    reserves: float
    ppb: float
    units: float
    net_assets: float

    @staticmethod
    def of(ledger: Ledger, units: UnitLinked | None) -> Sizes:
        reserves, net_assets = statutory_books(ledger)["reserves"], ledger.book_own_funds
        value = float(units.values.sum()) if units else 0.0
        return Sizes(reserves, ledger.ppb, value, net_assets + ledger.capitalisation_reserve)

    @staticmethod
    def after(year: Year) -> Sizes:
        reserves = year.reserves + year.scheduled_reserve
        amounts = reserves, year.ppb, year.units, year.own_funds + year.capitalisation_reserve
        return Sizes(*map(float, amounts))


def carried_amounts(
    today: Solvency, opening: Sizes, year: Year, before: SolvencySettings
) -> dict[str, Any]:
    """The keys that have changed by the end of `year`. `before` has those of its start.

    Assets and debts outside the fund stay as they are, since no flow of the plan settles them.
    """
    given, closing, keys = today.settings, Sizes.after(year), dict[str, Any]()
    for key, size in _FOLLOWED.items():
        amount, then, now = getattr(given, key), getattr(opening, size), getattr(closing, size)
        if isinstance(amount, int | float) and amount and then:
            keys[key] = amount / then * now
            if size == "ppb":  # the whole PPB must not round to more than the whole
                keys[key] = min(keys[key], now * (1 - _ROUNDING))
    if year.premiums or before.earned_premiums is not None:
        keys["earned_premiums"] = float(year.premiums)
        keys["previous_earned_premiums"] = before.earned_premiums
    if given.foreseeable_dividends:  # paid in year 1
        keys["foreseeable_dividends"] = None
    keys |= _tax_keys(today, closing.net_assets - opening.net_assets)
    return {f"solvency.{key}": value for key, value in keys.items()}


def _tax_keys(today: Solvency, retained: float) -> dict[str, Any]:
    """Net assets for tax grow by what the books retain.

    A deferred tax that the study gives would not answer a stress. So it gives way to the net assets
    for tax from which it would have been computed.
    """
    given, rate = today.settings, today.settings.tax_rate
    if isinstance(given.deferred_tax, str) or not rate:
        known = given.tax_net_assets
        return {} if known is None else {"tax_net_assets": known + retained}
    gain = given.deferred_tax / rate
    untaxed = 0.0 if given.surplus_funds_taxed else today.surplus_funds
    keys = {
        "deferred_tax": "computed",
        "tax_net_assets": today.excess_of_assets + today.deferred_tax - untaxed - gain + retained,
        "future_taxable_profits": max(given.future_taxable_profits, -gain),
        "other_own_funds": given.other_own_funds,
    }
    return keys | ({"deferred_tax_adjustment": 0.0} if given.deferred_tax_adjustment == 0 else {})
