"""Provisions against losses on equity and property: the PDD, then the PRE."""

from __future__ import annotations

from alm.rules.accounts import Year
from alm.rules.assets.index_assets import unrealised_gain
from alm.rules.compiled import rule
from alm.rules.state import Rules, State


@rule
def impair(rules: Rules, state: State, before: Year, now: Year) -> None:
    """A line further under its cost than the threshold is written down, until it recovers."""
    impaired = 0.0
    for line in range(len(state.line_value)):
        value, cost = state.line_value[line], state.line_cost[line]
        impaired += cost - value if value < (1 - rules.pdd_threshold) * cost else 0.0
    now.pdd, now.pdd_change = impaired, impaired - before.pdd


@rule
def move_pre(rules: Rules, state: State, before: Year, now: Year) -> None:
    """The PRE gains a third of the net unrealised loss each year, and never exceeds that loss."""
    loss = max(-unrealised_gain(state, now), 0.0)
    now.pre = min(before.pre + loss / rules.pre_years, loss) if rules.uses_pre else before.pre
    now.pre_change = now.pre - before.pre
