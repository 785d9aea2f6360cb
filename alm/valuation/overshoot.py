"""Paths on which the fund credits far more than it aimed at, as vintages of the PPB expire."""

from __future__ import annotations

from alm.projection.engine import Projection
from alm.projection.fields import add_up
from assumptions.support.arrays import Floats
from assumptions.support.notices import Notice

OVERSHOOT = 0.05  # points of credited rate
USUAL_SHARE = 0.05  # of paths
# Years that open with less than this share of today's reserves move no figure, and do not count.
MATERIAL_RESERVES = 0.01


def overshoots(projection: Projection) -> Floats:
    """1 for a path that in some year credits `OVERSHOOT` more than its target needs, or else 0."""
    accounts = projection.accounts
    sums = [["interest_base"], ["discretionary_interest", "-target_amount"]]
    base, excess = add_up(accounts, sums)
    over = (excess > OVERSHOOT * base) & (base > MATERIAL_RESERVES * accounts["reserves"][:, :1])
    return over.any(axis=1) * float(projection.fund.settings.profit_sharing.smoothing)


def overshoot_warnings(by_path: Floats) -> list[Notice]:
    if (share := float((by_path > 0).mean())) > USUAL_SHARE:
        return [Notice("valuation.target_overshoot", share=share, points=100 * OVERSHOOT)]
    return []
