"""The profit-sharing reserve (PPB) by vintage, and its eight-year rule (article A132-16)."""

from __future__ import annotations

from alm.rules.accounts import Year
from alm.rules.compiled import rule
from alm.rules.rule_settings import Rules
from assumptions.support.arrays import Floats


@rule
def ppb_kept(rules: Rules, before: Year) -> float:
    """The part of the opening PPB that is under its floor, which the target may not draw on."""
    return min(rules.profit_sharing.ppb_floor * before.reserves, before.ppb)


@rule
def ppb_release(
    rules: Rules, vintages: Floats, allocated: float, wanted: float, before: Year, now: Year
) -> float:
    """What the insurer chooses to release: `wanted` down to the floor, or more to avoid a glut."""
    policy, held, kept = rules.profit_sharing, before.ppb + allocated, ppb_kept(rules, before)
    release = min(wanted, held - kept) if kept > 0 else wanted
    if policy.caps_ppb:
        release = max(release, held - policy.largest_ppb * before.reserves)
    if policy.ppb_look_ahead:
        staying = min(now.interest_base / before.reserves, 1.0) if before.reserves > 0 else 1.0
        release = max(release, steady_release(vintages, allocated, policy.ppb_look_ahead, staying))
    return release


@rule
def steady_release(vintages: Floats, allocated: float, years: int, staying: float) -> float:
    """The least release that, kept up at the same rate on reserves, lets no vintage expire.

    It looks at this year and the next `years`, in each of which a share `staying` of the reserves
    is taken to stay. The year's own allocation expires in eight years.
    """
    release = due = reserves = 0.0
    for ahead in range(years + 1):
        due += vintages[-1 - ahead] if ahead < len(vintages) else allocated
        reserves = 1 + staying * reserves
        release = max(release, due / reserves)
    return release


@rule
def release_ppb(vintages: Floats, allocated: float, wanted: float, now: Year) -> None:
    """Release the vintage in its eighth year, then the oldest, until `wanted` is met.

    `vintages` are newest first. The year's own allocation is drawn on last.
    """
    now.ppb_forced = released = vintages[-1]
    held = 0.0
    for age in range(len(vintages) - 1, -1, -1):
        vintage = vintages[age - 1] if age else allocated
        drawn = min(vintage, max(wanted - released, 0.0))
        vintages[age] = vintage - drawn
        released += drawn
        held += vintage - drawn
    now.ppb_allocated, now.ppb_released, now.ppb = allocated, released, held


@rule
def pay_out_ppb(vintages: Floats, now: Year) -> None:
    """Once no reserve is left to credit, the PPB goes to policyholders as a benefit."""
    for age in range(len(vintages)):
        vintages[age] = 0.0
    now.ppb_paid += now.ppb
    now.ppb = 0.0
