"""The capitalisation reserve (reserve de capitalisation, article R343-14)."""

from __future__ import annotations

from alm.rules.accounts import Year
from alm.rules.compiled import rule
from alm.rules.rule_settings import Rules


@rule
def move_capitalisation_reserve(rules: Rules, before: Year, now: Year) -> None:
    """It takes the gains on bonds sold, and absorbs their losses until it is empty.

    change = max(net gains on bonds sold, -opening reserve)
    """
    if rules.accounting.capitalisation_reserve:
        now.capitalisation_change = max(now.bond_gains, -before.capitalisation_reserve)
    now.capitalisation_reserve = before.capitalisation_reserve + now.capitalisation_change
