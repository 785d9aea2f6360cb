"""The legal minimum of profit sharing (Code des assurances, articles A132-11 to A132-14)."""

from __future__ import annotations

from alm.rules.accounts import Year
from alm.rules.books import interest_paid, technical_balance
from alm.rules.compiled import rule
from alm.rules.rule_settings import Rules


@rule
def legal_account(rules: Rules, before: Year, now: Year) -> float:
    """The profit-sharing account (compte de participation), article A132-11.

    account = 85% x yield x mean provisions + 90% of a technical profit, or all of a technical loss
              + last year's account, if it was negative
    """
    law = rules.profit_sharing
    technical = technical_balance(rules, now) + now.fees
    shared = law.technical_share * technical if technical > 0 else technical
    financial = now.portfolio_yield * now.mean_provisions
    return law.financial_share * financial + shared + before.legal_carry


@rule
def legal_amount(rules: Rules, before: Year, now: Year) -> float:
    """The account less the interest already credited (article A132-12). It may be negative.

    Fees are interest that was credited and then charged, so they count as already paid.
    """
    return legal_account(rules, before, now) - interest_paid(now) - now.fees


@rule
def settle_legal_minimum(rules: Rules, before: Year, now: Year) -> None:
    """Record what the law requires this year, and any negative amount to carry forward."""
    if rules.profit_sharing.legal_minimum:
        owed = legal_amount(rules, before, now)
        after_guarantee = rules.profit_sharing.carries_after_guarantee
        carried = owed if after_guarantee else legal_account(rules, before, now)
        now.legal_minimum = max(owed, 0.0)
        now.legal_carry = min(carried, 0.0)
