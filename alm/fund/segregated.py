"""Segregated funds (cantons): each has its own rows, books and rules, on the same scenarios.

`SegregatedFunds` can be shocked and valued as a `Fund` can. It has no liabilities or holdings of
its own, so code that needs them must go through `members`, and cannot pool the funds by mistake.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import TypeAlias

from alm.fund.fund import Fund, build_fund
from alm.fund.fund_rows import fund_names, pooling_warnings, portfolio_of, rows_of
from alm.fund.fund_settings import FundSettings, Portfolio
from assumptions.support.errors import InputError
from assumptions.support.notices import Notice
from assumptions.support.sections import WEIGHT_TOLERANCE
from esg.curves.curve import Curve
from esg.scenarios.paths import Forwards
from portfolios.assets.inventory import Assets
from portfolios.portfolio_settings import BalanceSheetSettings

__all__ = ["AnyFund", "SegregatedFunds", "build_funds", "by_fund", "rows_of", "split"]


@dataclass(frozen=True)
class SegregatedFunds:
    """`settings` are the study's. `shares` divide its overheads between the `members`."""

    settings: FundSettings
    members: Mapping[str, Fund]
    shares: Mapping[str, float]
    forwards: Forwards

    def each(self, change: Callable[[str, Fund], Fund]) -> SegregatedFunds:
        return replace(self, members={name: change(name, f) for name, f in self.members.items()})

    def with_assets(self, assets: Assets, curve: Curve) -> SegregatedFunds:
        whole = Portfolio(assets)
        return self.each(lambda name, fund: fund.with_assets(self.part(whole, name).assets, curve))

    def with_business(self, portfolio: Portfolio) -> SegregatedFunds:
        return self.each(lambda name, fund: fund.with_business(self.part(portfolio, name)))

    def with_settings(self, settings: FundSettings) -> SegregatedFunds:
        return replace(self, settings=settings).each(
            lambda name, fund: fund.with_settings(_settings_of(settings, name, self.shares[name]))
        )

    def part(self, portfolio: Portfolio, name: str) -> Portfolio:
        return _part(self.settings, portfolio, name)

    @property
    def horizon(self) -> int:
        return self.settings.horizon

    @property
    def longest_tenor(self) -> int:
        return max(fund.longest_tenor for fund in self.members.values())

    @property
    def reserves(self) -> float:
        return sum(fund.reserves for fund in self.members.values())

    @property
    def book_own_funds(self) -> float:
        return sum(fund.book_own_funds for fund in self.members.values())

    @property
    def warnings(self) -> list[Notice]:
        return by_fund({name: fund.warnings for name, fund in self.members.items()})


AnyFund: TypeAlias = Fund | SegregatedFunds


def split(fund: AnyFund, portfolio: Portfolio) -> dict[str, tuple[Fund, Portfolio]]:
    """Each fund with its own rows of `portfolio`. A single fund has the name ""."""
    if isinstance(fund, Fund):
        return {"": (fund, portfolio)}
    return {name: (member, fund.part(portfolio, name)) for name, member in fund.members.items()}


def by_fund(warnings: Mapping[str, Sequence[Notice]]) -> list[Notice]:
    """A warning that every fund raises is given once. Each of the others names its fund."""
    found = [
        each
        if all(each in others for others in warnings.values())
        else Notice("funds.in_fund", fund=name, message=each)
        for name, own in warnings.items()
        for each in own
    ]
    return list(dict.fromkeys(found))


def build_funds(
    settings: FundSettings,
    portfolio: Portfolio,
    curve: Curve,
    income_yields: Mapping[str, float],
    forwards: Forwards,
) -> AnyFund:
    """One `Fund`, unless the contracts name several or the study has `[funds]`."""
    names = fund_names(settings, portfolio)
    if not names:
        fund = build_fund(settings, portfolio, curve, income_yields, forwards)
        return replace(fund, asset_warnings=(*fund.asset_warnings, *pooling_warnings(portfolio)))
    holders = [name for name, own in settings.funds.items() if own.holds_schedule]
    if portfolio.schedule and len(holders) != 1:
        raise InputError.of("portfolio.schedule", "funds.schedule_holder", example=names[0])

    members = {}
    for name in names:
        own, rows = _settings_of(settings, name, 1.0), _part(settings, portfolio, name)
        members[name] = build_fund(own, rows, curve, income_yields, forwards)
    shares = _overhead_shares(settings, members)
    return SegregatedFunds(settings, members, shares, forwards).with_settings(settings)


def _overhead_shares(settings: FundSettings, members: Mapping[str, Fund]) -> dict[str, float]:
    """The shares that funds give, and what is left by the reserves of the others."""
    stated = {name: settings.own(name).overhead_share for name in members}
    given = {name: share for name, share in stated.items() if share is not None}
    others = {name: fund.reserves for name, fund in members.items() if name not in given}
    left, total = 1 - sum(given.values()), sum(others.values())
    if left < -WEIGHT_TOLERANCE or (left > WEIGHT_TOLERANCE and not others):
        raise InputError.of("funds", "restart.overhead_shares", total=1 - left)
    parts = {name: size / total if total else 1 / len(others) for name, size in others.items()}
    return {name: given[name] if name in given else left * parts[name] for name in members}


def _part(settings: FundSettings, portfolio: Portfolio, name: str) -> Portfolio:
    return portfolio_of(portfolio, name, settings.own(name).holds_schedule)


def _settings_of(settings: FundSettings, name: str, share: float) -> FundSettings:
    """The study as one fund runs it: with its own sections, and its share of the overheads."""
    if settings.balance_sheet.model_dump() != BalanceSheetSettings().model_dump():
        raise InputError.of("balance_sheet", "funds.common_balance_sheet", example=name)
    own = settings.own(name).sections()
    spent = settings.expenses
    if overhead := spent.overhead:
        own["expenses"] = spent.model_copy(update={"overhead": share * overhead})
    return settings.model_copy(update={**own, "funds": {}})
