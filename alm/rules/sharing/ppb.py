"""The profit-sharing reserve (PPB) by vintage, and its eight-year rule (article A132-16)."""

from __future__ import annotations

from alm.rules.accounts import Year
from alm.rules.compiled import rule
from assumptions.support.arrays import Floats


@rule
def release_ppb(vintages: Floats, allocated: float, wanted: float, now: Year) -> None:
    """Release the vintage in its eighth year, then the oldest, until `wanted` is met.

    `vintages` are newest first. The year's own allocation is drawn on last.
    """
    now.ppb_forced = now.ppb_released = vintages[-1]
    now.ppb_allocated, now.ppb = allocated, 0.0
    for age in range(len(vintages) - 1, -1, -1):
        vintage = vintages[age - 1] if age else allocated
        drawn = min(vintage, max(wanted - now.ppb_released, 0.0))
        vintages[age] = vintage - drawn
        now.ppb_released += drawn
        now.ppb += vintages[age]


@rule
def pay_out_ppb(vintages: Floats, now: Year) -> None:
    """Once no reserve is left to credit, the PPB goes to policyholders as a benefit."""
    for age in range(len(vintages)):
        vintages[age] = 0.0
    now.ppb_paid += now.ppb
    now.ppb = 0.0
