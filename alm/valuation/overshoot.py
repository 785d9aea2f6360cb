"""Paths on which the fund credits far more than it aimed at, as vintages of the PPB expire."""

from __future__ import annotations

from alm.rules.accounts import Accounts
from alm.rules.compiled import rule
from assumptions.support.arrays import Floats
from assumptions.support.notices import Notice

OVERSHOOT = 0.05  # points of credited rate
USUAL_SHARE = 0.05  # of paths
# Years that open with less than this share of today's reserves move no figure, and do not count.
MATERIAL_RESERVES = 0.01


@rule
def overshoots(years: Accounts) -> bool:
    """Whether one scenario in some year credits `OVERSHOOT` more than its target needs."""
    for year in range(len(years)):
        now = years[year]
        is_over = now.discretionary_interest - now.target_amount > OVERSHOOT * now.interest_base
        if is_over and now.interest_base > MATERIAL_RESERVES * years[0].reserves:
            return True
    return False


def overshoot_warnings(by_path: Floats) -> list[Notice]:
    if (share := float((by_path > 0).mean())) > USUAL_SHARE:
        return [Notice("valuation.target_overshoot", share=share, points=100 * OVERSHOOT)]
    return []
