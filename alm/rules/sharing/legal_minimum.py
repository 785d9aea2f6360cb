"""The legal minimum of profit sharing (articles A132-11 to A132-14)."""

from __future__ import annotations

from alm.rules.accounts import Year
from alm.rules.books import technical_balance
from alm.rules.compiled import rule
from alm.rules.state import Rules


@rule
def legal_account(rules: Rules, before: Year, now: Year) -> float:
    """85% of the financial balance, 90% of a technical profit or all of a loss, and any carry."""
    technical = technical_balance(rules, now) + now.fees
    shared = rules.technical_share * technical if technical > 0 else technical
    financial = now.portfolio_yield * now.mean_provisions
    return rules.financial_share * financial + shared + before.legal_carry


@rule
def legal_amount(rules: Rules, before: Year, now: Year) -> float:
    """What the account owes on top of the guarantees; it may be negative.

    Fees are interest that was credited and then charged, so they count as already paid.
    """
    return legal_account(rules, before, now) - now.guaranteed_interest - now.fees


@rule
def settle_legal_minimum(rules: Rules, before: Year, now: Year) -> None:
    if rules.legal_minimum:
        owed = legal_amount(rules, before, now)
        carried = owed if rules.carries_after_guarantee else legal_account(rules, before, now)
        now.legal_minimum = max(owed, 0.0)
        now.legal_carry = min(carried, 0.0)
