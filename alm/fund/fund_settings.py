"""The sections of a study that describe the fund, and the tables that they name."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date
from typing import Annotated, Any

from pydantic import StrictBool, ValidationInfo, field_validator

from alm.user_rules.management import Management
from assumptions.expenses import Expenses, Tax
from assumptions.investment import Accounting, Investment
from assumptions.lapse.laws import LapseSettings
from assumptions.management import ExpectedRate, ProfitSharing, TargetRate
from assumptions.mortality.life_tables import MortalitySettings
from assumptions.support.errors import InputError
from assumptions.support.ranges import SHARE
from assumptions.support.sections import Section
from portfolios.assets.inventory import Assets, read_assets
from portfolios.liabilities.annuities import Annuities, read_annuities
from portfolios.liabilities.contracts import Contracts, read_contracts
from portfolios.liabilities.product_terms import NO_PRODUCTS, Products
from portfolios.liabilities.products import read_products, refuse_unused
from portfolios.liabilities.schedule import Schedule, read_schedule
from portfolios.liabilities.unit_linked import UnitLinked, read_unit_linked
from portfolios.portfolio_settings import BalanceSheetSettings, Elapsed, PortfolioSettings


class OwnSettings(Section):
    """`[funds.NAME]`: what one segregated fund has of its own."""

    balance_sheet: BalanceSheetSettings = BalanceSheetSettings()
    """The fund's opening provisions. A common `[balance_sheet]` is then refused."""
    expected_rate: ExpectedRate = ExpectedRate()
    """Each key given replaces the study's."""
    target_rate: TargetRate = TargetRate()
    """Each key given replaces the study's."""
    profit_sharing: ProfitSharing = ProfitSharing()
    """Each key given replaces the study's."""
    investment: Investment = Investment()
    """Each key given replaces the study's."""
    accounting: Accounting = Accounting()
    """Each key given replaces the study's."""
    management: Management = Management()
    """Its rules replace the study's, whole. Each constant replaces that of the same name."""
    holds_schedule: StrictBool = False
    """True for the one fund that carries `portfolio.schedule`."""
    overhead_share: Annotated[float, SHARE] | None = None
    """Its share of `expenses.overhead`. Funds that give none share the rest by their reserves."""

    def sections(self) -> dict[str, Section]:
        return {name: value for name, value in self if isinstance(value, Section)}


class FundSettings(Section):
    valuation_date: date
    horizon: int
    portfolio: PortfolioSettings | None = None
    """The tables of assets and liabilities."""
    balance_sheet: BalanceSheetSettings = BalanceSheetSettings()
    """The provisions at the valuation date, besides the contracts' reserves."""
    elapsed: Elapsed = Elapsed()
    """How far a study that continues an earlier one has come."""
    mortality: MortalitySettings = MortalitySettings(male="none", female="none")
    """The life tables. Without this section, nobody dies."""
    lapse: LapseSettings = LapseSettings()
    """Total, partial and dynamic surrenders (rachats)."""
    expected_rate: ExpectedRate = ExpectedRate()
    """What policyholders could get elsewhere (taux attendu). It drives dynamic lapses."""
    target_rate: TargetRate = TargetRate()
    """The rate that the insurer aims to credit (taux cible). Unless it gives a benchmark of its
    own, it follows the expected rate without that rate's spread."""
    expenses: Expenses = Expenses()
    """What the insurer spends (frais). The fees that it charges are columns of the contracts."""
    profit_sharing: ProfitSharing = ProfitSharing()
    """What policyholders are owed, and how the PPB smooths it."""
    investment: Investment = Investment()
    """How the fund trades."""
    accounting: Accounting = Accounting()
    """The provisions of the French accounts."""
    management: Management = Management()
    """Rules of your own, in place of the built-in decisions."""
    tax: Tax = Tax()
    """Social levies and corporate tax."""
    funds: Mapping[str, OwnSettings] = {}
    """What a segregated fund (canton) has of its own, under its name."""

    @field_validator("funds", mode="before")
    @classmethod
    def _inherit(cls, funds: Any, study: ValidationInfo) -> Any:
        """A management key that a fund does not give is the study's."""
        if not isinstance(funds, Mapping):
            raise InputError.of("", "funds.not_sections")
        return {name: _over(study.data, own) for name, own in funds.items()}

    def own(self, name: str) -> OwnSettings:
        """The keys of a segregated fund, whether it has a section or not."""
        return self.funds.get(name) or OwnSettings.model_construct(**_over(dict(self), {}))


def _over(study: Mapping[str, Any], own: Any) -> Any:
    if not isinstance(own, Mapping):
        return own
    merged = dict(own)
    for name in OwnSettings.known_keys():
        common, given = study.get(name), own.get(name)
        if name == "balance_sheet" or not isinstance(common, Section):
            continue
        if given is None:
            merged[name] = common
        elif isinstance(given, Mapping):
            inherited = {key: getattr(common, key) for key in common.model_fields_set}
            merged[name] = {**inherited, **given}
            if isinstance(common, Management) and isinstance(given.get("constants"), Mapping):
                merged[name]["constants"] = {**common.constants, **given["constants"]}
    return merged


@dataclass(frozen=True)
class Portfolio:
    """The rows of the user's tables, before they are merged. A shock changes a copy of this."""

    assets: Assets
    contracts: Contracts | None = None
    annuities: Annuities | None = None
    unit_linked: UnitLinked | None = None
    schedule: Schedule | None = None
    products: Products = NO_PRODUCTS


def read_portfolio(settings: FundSettings) -> Portfolio:
    files, day = settings.portfolio, settings.valuation_date
    if files is None:
        raise InputError.of("portfolio", "keys.no_portfolio")
    if files.contracts is None and files.annuities is None:
        raise InputError.of("portfolio.contracts", "keys.no_contracts")
    products, units = read_products(files.products, day), files.unit_linked
    portfolio = Portfolio(
        contracts=read_contracts(files.contracts, day, products) if files.contracts else None,
        assets=read_assets(files.assets, day, files.look_through),
        annuities=read_annuities(files.annuities, day, products) if files.annuities else None,
        unit_linked=read_unit_linked(units, day, products) if units else None,
        schedule=read_schedule(files.schedule, settings.horizon) if files.schedule else None,
        products=products,
    )
    parts = (portfolio.contracts, portfolio.annuities, portfolio.unit_linked)
    refuse_unused(products, [part.table for part in parts if part])
    return portfolio
