"""The figures of the standard formula, before any table is made of them."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from alm.solvency.capital.counterparty_default import DefaultRisk
from alm.solvency.capital.mcr import McrLimits
from alm.solvency.capital.own_funds import Tiers
from alm.solvency.holdings import BalanceSheetItem, EquityHolding
from alm.solvency.provisions import Provisions
from alm.valuation.results import Valuation
from assumptions.solvency.solvency_settings import SolvencySettings
from assumptions.support.arrays import Floats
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


class ByLine(NamedTuple):
    """An amount by line of business, in euros. `other` is the business on a fixed schedule."""

    with_profit: float
    unit_linked: float
    other: float


class FundLosses(NamedTuple):
    """One segregated fund's part in the SCR, in euros.

    Attributes:
        assets: At market value, before any shock.
        best_estimate: Before any shock, and before surplus funds are taken off.
        gross: Its loss under each shock, with its discretionary benefits held. A gain is negative.
        net: The same, with those benefits free to absorb the loss.
    """

    assets: float
    best_estimate: float
    gross: dict[str, float]
    net: dict[str, float]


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
    profits_in_future_premiums: ByLine
    surplus_funds: float
    deferred_tax: float
    excess_of_assets: float
    basic_own_funds: float
    mcr_own_funds: float
    tiers: dict[str, Tiers]
    counterparty_default: DefaultRisk | None
    future_scr: Floats
    funds: dict[str, FundLosses]
    scores: dict[str, Floats]
    without_va_source: SolvencyRecord | Callable[[], SolvencyRecord] | None
    settings: SolvencySettings
    risk_margins: ByLine
    best_estimates_without_va: ByLine | None
    mcr_limits: McrLimits
    investments: dict[str, BalanceSheetItem]
    book_provisions: dict[str, float]
    equities: dict[str, EquityHolding]

    @property
    def net_outside(self) -> float:
        """The assets outside the fund, less other liabilities and subordinated debt."""
        return self.settings.net_outside

    @cached_property
    def without_va(self) -> SolvencyRecord | None:
        """All the figures with no volatility adjustment. The first reading may compute them."""
        source = self.without_va_source
        return source() if callable(source) else source
