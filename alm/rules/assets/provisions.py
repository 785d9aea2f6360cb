"""Provisions against losses on equity, property and bond funds: the PDD, then the PRE."""

from __future__ import annotations

from alm.rules.accounts import Year
from alm.rules.assets.index_assets import unrealised_gain
from alm.rules.compiled import rule
from alm.rules.rule_settings import Rules
from alm.rules.state import State


@rule
def impair(rules: Rules, state: State, before: Year, now: Year) -> None:
    """The PDD (provision pour depreciation durable), line by line.

    It is cost - value while value < (1 - threshold) x cost, and 0 once the line has recovered.
    """
    impaired, threshold = 0.0, rules.accounting.impairment_threshold
    for line in range(len(state.line_value)):
        value, cost = state.line_value[line], state.line_cost[line]
        impaired += cost - value if value < (1 - threshold) * cost else 0.0
    now.pdd, now.pdd_change = impaired, impaired - before.pdd


@rule
def move_pre(rules: Rules, state: State, before: Year, now: Year) -> None:
    """The PRE (provision pour risque d'exigibilite), article R343-5.

    PRE = min(last PRE + loss / `pre_years`, loss), where loss is the net unrealised loss on
    those lines. With `accounting.pre` off, the opening PRE stays as it is.
    """
    loss = max(-unrealised_gain(state, now), 0.0)
    built_up = min(before.pre + loss / rules.accounting.pre_years, loss)
    now.pre = built_up if rules.accounting.pre else before.pre
    now.pre_change = now.pre - before.pre
