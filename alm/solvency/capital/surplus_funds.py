"""Surplus funds (fonds excédentaires): the part of the PPB that counts as own funds in France."""

from __future__ import annotations

from collections.abc import Callable

from assumptions.solvency.solvency_settings import SolvencySettings
from assumptions.support.arrays import Floats
from assumptions.support.errors import InputError
from portfolios.portfolio_settings import PPB_YEARS


def surplus_funds(
    given: SolvencySettings, ppb: Floats, late_discount: Callable[[], tuple[float, Floats] | None]
) -> tuple[float, Floats | None]:
    """The amount, and its scores if it has a sampling error. `ppb` is by vintage, newest first.

    Eligible PPB = the PPB - the vintage that is due next year - what is already committed.
    The flat method takes 70% of it. The simplified method has it join the reserves after eight
    years and leave with the benefits B: eligible x sum of B(t) P(0, t) / sum of B(t), over t > 8.
    `late_discount` gives that ratio with its scores, or None if there is no such benefit.
    """
    if not isinstance(given.surplus_funds, str):
        if given.surplus_funds > ppb.sum():
            raise InputError.of("solvency.surplus_funds", "solvency.above_ppb", ppb=ppb.sum())
        return given.surplus_funds, None
    if given.surplus_funds == "none":
        return 0.0, None
    if given.committed_ppb > ppb.sum():
        raise InputError.of("solvency.committed_ppb", "solvency.above_ppb", ppb=ppb.sum())
    eligible = max(float(ppb[: PPB_YEARS - 1].sum()) - given.committed_ppb, 0.0)
    if given.surplus_funds == "flat" or not eligible:
        return given.surplus_funds_share * eligible, None
    if (found := late_discount()) is None:
        raise InputError.of("solvency.surplus_funds", "solvency.no_late_benefits")
    factor, scores = found
    return eligible * factor, eligible * scores
