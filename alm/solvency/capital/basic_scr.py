"""The basic SCR (BSCR), and the part of it that discretionary benefits absorb."""

from __future__ import annotations

from collections.abc import Mapping

from assumptions.solvency.parameters import Correlations, combine


def basic_scr(charges: Mapping[str, float], correlations: Correlations) -> float:
    """Directive, annex IV: sqrt(sum over i and j of correlation(i, j) x module(i) x module(j)).

    The modules are market, life and counterparty default, and each pair's correlation is 0.25.
    """
    return combine({name: charges[name] for name in ("market", "life", "default")}, correlations)


def absorbed_by_provisions(bscr: float, net_bscr: float, discretionary_benefits: float) -> float:
    """Article 206: -max(min(BSCR - net BSCR, future discretionary benefits), 0)."""
    return 0.0 - max(min(bscr - net_bscr, discretionary_benefits), 0.0)  # "0.0 -" avoids -0.0
