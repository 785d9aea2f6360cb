"""The capitalisation reserve (reserve de capitalisation, articles R343-14 and A343-3-1)."""

from __future__ import annotations

from alm.rules.accounts import Year
from alm.rules.compiled import rule
from alm.rules.rule_settings import Rules


@rule
def move_capitalisation_reserve(rules: Rules, before: Year, now: Year) -> None:
    """It takes the gains on bonds sold, and absorbs their losses up to its balance.

    change = max(net gains on bonds sold, floating ones apart, -opening reserve)

    Net of tax, the tax rate x that change goes back to the result, outside financial income.
    """
    if rules.accounting.capitalisation_reserve:
        gains = now.bond_gains - now.floater_gains
        now.capitalisation_change = max(gains, -before.capitalisation_reserve)
    if rules.accounting.capitalisation_net_of_tax:
        now.capitalisation_tax = rules.tax.corporate * now.capitalisation_change
    moved = now.capitalisation_change - now.capitalisation_tax
    now.capitalisation_reserve = before.capitalisation_reserve + moved


@rule
def taxable_result(rules: Rules, now: Year) -> float:
    """Net of tax, the reserve's movements are not deductible: a gain is taxed when it is made."""
    if not rules.accounting.capitalisation_net_of_tax:
        return now.result
    return now.result + now.capitalisation_change - now.capitalisation_tax
