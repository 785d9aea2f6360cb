"""Own funds, and how far they cover a requirement."""

from __future__ import annotations

import math


def own_funds(assets: float, best_estimate: float, risk_margin: float, other: float) -> float:
    """Directive, article 88: assets - (best estimate + risk margin), plus what the study adds."""
    return assets - best_estimate - risk_margin + other


def coverage(funds: float, requirement: float) -> float:
    """Own funds / requirement, or NaN if nothing is required."""
    return funds / requirement if requirement > 0 else math.nan
