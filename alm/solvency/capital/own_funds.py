"""Own funds by tier, and how far they cover a requirement."""

from __future__ import annotations

import math
from typing import NamedTuple

from assumptions.solvency.parameters import TierLimits


class Tiers(NamedTuple):
    """Own funds by quality, in euros.

    Attributes:
        tier_1: Unrestricted: capital, surplus funds and the reconciliation reserve.
        restricted_tier_1: Subordinated debt of tier 1.
        tier_2: Subordinated debt of tier 2. Once limits apply, also that of tier 1 over its limit.
        tier_3: Subordinated debt of tier 3, and a net deferred tax asset.
    """

    tier_1: float
    restricted_tier_1: float
    tier_2: float
    tier_3: float


def eligible_for_scr(available: Tiers, scr: float, limits: TierLimits) -> Tiers:
    """Article 82(1): tiers 2 and 3 count for 50% of the SCR at most, and tier 3 for 15%."""
    tiers, room = _within_restricted_limit(available, limits), limits.lower_tiers * scr
    second = min(tiers.tier_2, room)
    return tiers._replace(
        tier_2=second, tier_3=min(tiers.tier_3, room - second, limits.tier_3 * scr)
    )


def eligible_for_mcr(available: Tiers, mcr: float, limits: TierLimits) -> Tiers:
    """Article 82(2): tier 2 counts for 20% of the MCR at most, and tier 3 not at all."""
    tiers = _within_restricted_limit(available, limits)
    return tiers._replace(tier_2=min(tiers.tier_2, limits.tier_2_of_mcr * mcr), tier_3=0.0)


def _within_restricted_limit(tiers: Tiers, limits: TierLimits) -> Tiers:
    """Articles 82(3) and 73: restricted items are 20% of tier 1 at most; the excess is tier 2."""
    room = max(tiers.tier_1, 0.0) * limits.restricted / (1 - limits.restricted)
    kept = min(tiers.restricted_tier_1, room)
    excess = tiers.restricted_tier_1 - kept
    return tiers._replace(restricted_tier_1=kept, tier_2=tiers.tier_2 + excess)


def coverage(funds: float, requirement: float) -> float:
    """Own funds / requirement, or NaN if nothing is required."""
    return funds / requirement if requirement > 0 else math.nan
