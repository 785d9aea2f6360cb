"""A fund ready to project."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property

from alm.fund.assets.bond_holdings import (
    Purchases,
    hold_assets,
    holding_warnings,
    plan_purchases,
    purchase_warnings,
    weights_by_year,
)
from alm.fund.expected_rate import benchmark_tenors, expected_rate_warnings
from alm.fund.fund_settings import FundSettings, Portfolio
from alm.fund.liabilities import Liabilities, build_liabilities
from alm.fund.opening_books import Realised, opening_of
from alm.fund.product_rules import CLAUSES, bond_fund_pool, product_rules
from alm.rules.accounts import Accounts
from alm.rules.rule_settings import Rules, copy_sections
from alm.rules.state import Opening
from alm.user_rules.rulebook import Rulebook
from assumptions.support.errors import InputError
from assumptions.support.notices import Notice
from esg.curves.curve import Curve
from esg.scenarios.paths import NO_FORWARDS, Forwards
from portfolios.assets.holdings import Holdings, kinds_needed
from portfolios.assets.inventory import Assets
from portfolios.liabilities.cohorts import Cohorts
from portfolios.liabilities.unit_groups import UnitBook

# A growth of expenses this high was probably meant as inflation itself.
USUAL_INFLATION = 0.01
_NO_GAINS = Realised()


@dataclass(frozen=True)
class Fund:
    """All that a projection needs, but its scenarios.

    A shock makes a copy in which only the shocked parts differ. The bonds' flows are fixed here, so
    scenarios on another curve give them another value.
    """

    settings: FundSettings
    liabilities: Liabilities
    holdings: Holdings
    income_yields: Mapping[str, float]
    asset_warnings: tuple[Notice, ...] = ()
    forwards: Forwards = NO_FORWARDS
    realised: Realised = _NO_GAINS

    def with_assets(self, assets: Assets, curve: Curve) -> Fund:
        """`curve` is the one on which the bonds' market values were observed."""
        return replace(self, holdings=hold_assets(self.settings, assets, curve, self.forwards))

    def with_business(self, portfolio: Portfolio) -> Fund:
        """With the liabilities of `portfolio`."""
        return replace(self, liabilities=build_liabilities(self.settings, portfolio))

    def with_cohorts(self, cohorts: Cohorts) -> Fund:
        """With the same products in the same order, whose rules need not be worked out again."""
        changed = replace(self, liabilities=replace(self.liabilities, cohorts=cohorts))
        vars(changed).update(rules=self.rules, purchases=self.purchases, rulebook=self.rulebook)
        return changed

    def with_settings(self, settings: FundSettings) -> Fund:
        """For settings on which neither the merged contracts nor the holdings depend."""
        return replace(self, settings=settings)

    @property
    def members(self) -> Mapping[str, Fund]:
        """As for `SegregatedFunds`, where each member has a name."""
        return {"": self}

    @property
    def reserves(self) -> float:
        """Of savings and annuities."""
        return float(self.liabilities.cohorts.reserve.sum())

    @property
    def horizon(self) -> int:
        return self.settings.horizon

    @property
    def has_dynamic_lapses(self) -> bool:
        terms = self.rules.products
        return self.settings.lapse.is_dynamic or bool(
            terms["rc_min"].any() or terms["rc_max"].any()
        )

    @property
    def uses_expected_rate(self) -> bool:
        keys = self.settings
        is_built_in = keys.profit_sharing.smoothing or self.has_dynamic_lapses
        return is_built_in or keys.management.uses_expected_rate

    def buys(self, asset_class: str) -> bool:
        """A user's allocation may buy anything."""
        keys = self.settings
        return "allocation" in keys.management.by_decision or keys.investment.buys(asset_class)

    @cached_property
    def rulebook(self) -> Rulebook | None:
        """The user's own rules, if there are any."""
        keys, lines = self.settings, len(self.settings.investment.purchases)
        if not keys.management.rules:
            return None
        rates = keys.expected_rate, keys.target_rate
        return Rulebook.of(keys.management, *rates, lines, keys.elapsed.years)

    @cached_property
    def rolling_tenors(self) -> dict[str, int]:
        """The tenors whose rates the rules need at every year end, by the key that sets them."""
        tenors = {}
        if self.buys("bond"):
            longest = int(self.purchases.terms[:, -1].max())
            is_usual = longest == self.settings.investment.bond_maturity
            tenors[f"investment.{'bond_maturity' if is_usual else 'purchases.maturity'}"] = longest
        if duration := self.holdings.lines.bond_funds.durations.max(initial=0):
            tenors["portfolio.assets.duration"] = math.ceil(duration)
        if self.uses_expected_rate:
            tenors |= benchmark_tenors(self.settings)
        if read := self.settings.management.tenors:
            tenors["management.rules"] = max(read)
        if in_units := self.liabilities.bond_funds:
            tenors["bond_duration"] = max(each.tenor for each in in_units)
        return tenors

    @property
    def longest_tenor(self) -> int:
        return max(1, self.holdings.bond_flows.shape[2] - 1, *self.rolling_tenors.values())

    @cached_property
    def purchases(self) -> Purchases:
        return plan_purchases(self.settings.investment, self.forwards)

    @cached_property
    def bond_kinds(self) -> int:
        """How many kinds of flow the ladders need, for what is held and what is bought."""
        return max(self.holdings.bond_flows.shape[1], kinds_needed(self.purchases.terms[:, 1]))

    @cached_property
    def opening(self) -> Opening:
        return opening_of(self.settings, self.liabilities, self.realised)

    @property
    def book_own_funds(self) -> float:
        owed = self.liabilities.cohorts.reserve.sum() + self.opening.ppb.sum()
        owed += self.liabilities.schedule.reserve[0] if self.liabilities.schedule else 0
        set_aside = self.opening.capitalisation_reserve + self.opening.pre
        of_year_one = self.realised.bond_gains + self.realised.index_gains
        return float(self.holdings.book_value - owed - set_aside - of_year_one)

    @property
    def warnings(self) -> list[Notice]:
        found = [*self.liabilities.warnings, *self.asset_warnings]
        found += expected_rate_warnings(self.settings, self.has_dynamic_lapses)
        found += purchase_warnings(self.settings.investment, self.forwards, self.buys("bond"))
        found += self.settings.management.warnings(self.settings.profit_sharing.smoothing)
        growth = self.settings.expenses.inflation
        if self.forwards.inflation and growth >= USUAL_INFLATION:
            found.append(Notice("fund.expense_growth_on_top", growth=growth))
        if self.book_own_funds < -1e-9 * abs(self.holdings.book_value):
            found.append(Notice("fund.negative_own_funds", own_funds=self.book_own_funds))
        return found

    @cached_property
    def unit_terms(self) -> Accounts:
        """The record that the rules read for each product of the unit-linked table."""
        business = self.liabilities
        names = business.units.products if isinstance(business.units, UnitBook) else []
        return product_rules(self.settings, business.product_table, names)

    @cached_property
    def rules(self) -> Rules:
        return Rules(
            **copy_sections(self.settings),
            products=self.liabilities.terms(self.settings),
            has_product_clauses=self.liabilities.product_table.gives(*CLAUSES),
            has_switches=self.liabilities.has_switches,
            income_yields=(self.income_yields["equity"], self.income_yields["property"]),
            target_weights=weights_by_year(self.settings.investment, self.horizon),
        )


def build_fund(
    settings: FundSettings,
    portfolio: Portfolio,
    curve: Curve,
    income_yields: Mapping[str, float],
    forwards: Forwards = NO_FORWARDS,
) -> Fund:
    holdings = hold_assets(settings, portfolio.assets, curve, forwards)
    liabilities = build_liabilities(settings, portfolio)
    warnings = (*portfolio.assets.warnings, *holding_warnings(settings, portfolio.assets, forwards))
    fund = Fund(settings, liabilities, holdings, income_yields, warnings, forwards)
    check_reach(fund, curve)
    _ = fund.opening  # refuses a loss that no product can carry
    for each in liabilities.bond_funds:
        bond_fund_pool(settings, each, forwards)  # refuses a rating that the scenarios lack
    return fund


def check_reach(fund: Fund, curve: Curve) -> None:
    """Refuse a curve that ends before the longest rate that the last year needs."""
    key, tenor = max([("", 0), *fund.rolling_tenors.items()], key=lambda item: item[1])
    if fund.horizon + tenor > curve.last_maturity:
        more = Notice("keys.plus_tenor", key=key, tenor=tenor) if tenor else ""
        shorter = int(curve.last_maturity) - tenor
        raise InputError.of(
            "horizon",
            "keys.past_the_curve",
            horizon=fund.horizon,
            more=more,
            last=curve.last_maturity,
            shorter=Notice("keys.or_shorten", years=shorter) if shorter > 0 else "",
        )
