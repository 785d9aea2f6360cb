"""The figures of the standard formula, before any table is made of them."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

from alm.solvency.provisions import Provisions
from alm.valuation.results import Valuation
from assumptions.support.notices import Notice


class Module(NamedTuple):
    """The charge for one risk, in euros.

    Attributes:
        gross: With future discretionary benefits held at their value before the shock.
        net: With those benefits free to absorb the loss.
        gross_standard_error: The sampling error of `gross`.
        net_standard_error: The sampling error of `net`.
    """

    gross: float
    net: float
    gross_standard_error: float
    net_standard_error: float


class ShockResult(NamedTuple):
    """The balance sheet after one shock, in euros.

    Attributes:
        exposure: What the assets that the shock hits were worth before it.
        assets: All the assets, at market value.
        best_estimate: With discretionary benefits free to absorb the loss.
        guaranteed: The guaranteed part of that best estimate.
        accounting_leak: By how much the books miss on the worst path, as a share of assets.
        discretionary_benefits: The future discretionary benefits that are left.
    """

    exposure: float
    assets: float
    best_estimate: float
    guaranteed: float
    accounting_leak: float
    discretionary_benefits: float


@dataclass(frozen=True, repr=False, eq=False)
class SolvencyRecord:
    """What the templates are filled from. `Solvency` adds the tables, and describes each field."""

    rules: str
    scr: float
    bscr: float
    net_bscr: float
    adjustment: float
    deferred_tax_adjustment: float
    operational: float
    reference_scr: float
    risk_margin: float
    linear_mcr: float
    mcr: float
    assets: float
    best_estimate: float
    discretionary_benefits: float
    own_funds: float
    coverage_ratio: float
    mcr_coverage: float
    standard_errors: dict[str, float]
    modules: dict[str, Module]
    kept: dict[str, str]
    shocks: dict[str, ShockResult]
    adverse_reserves: dict[str, float]
    notes: list[Notice]
    warnings: list[Notice]
    valuation: Valuation
    provisions: Provisions
    best_estimate_without_va: float | None
    profit_in_future_premiums: float
