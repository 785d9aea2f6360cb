"""Carrying a study one year forward along a path, into an ordinary study."""

from __future__ import annotations

from collections.abc import Mapping
from datetime import date
from typing import Any, NamedTuple

from alm.fund.segregated import SegregatedFunds, split
from alm.outlook.restart.books import elapsed_after, own_keys_after
from alm.outlook.restart.events import NO_EVENTS, YearEvents
from alm.outlook.restart.limits import restart_warnings
from alm.outlook.restart.new_business import with_new_business
from alm.outlook.restart.one_year import FundYear, run_year
from alm.outlook.restart.tables import assets_after, liabilities_after, schedule_after
from alm.projection.totals import total_accounts
from alm.rules.accounts import SECTIONS, Accounts
from alm.user_rules.faults import RuleError
from assumptions.support.errors import InputError
from assumptions.support.notices import Notice
from esg.scenarios.paths import Scenarios
from euroalm.study.overrides import with_keys
from euroalm.study.places import named
from euroalm.study.study import Study


class Rolled(NamedTuple):
    """The study a year later, and the year that led to it.

    `accounts` has two records for each fund: the opening and the year. `total` adds the funds up.
    Their dividend, cash and own funds are those of the dividend policy.
    """

    study: Study
    accounts: dict[str, Accounts]
    total: Accounts
    warnings: list[Notice]


def roll_one_year(
    study: Study, path: Scenarios, market_keys: Mapping[str, Any], events: YearEvents = NO_EVENTS
) -> Rolled:
    """Run year 1 of the one scenario `path`, and state the fund as it then stands.

    `market_keys` describe the market a year later. The horizon comes a year closer, unless they
    set it. With no `events`, the new study's projection is the rest of the old one's.
    """
    settings = study.settings
    if settings.horizon == 1 and "horizon" not in market_keys:
        raise InputError.of("horizon", "restart.no_year_left")
    portfolio = with_new_business(study.portfolio, events.new_business, events.year)
    years = {}
    for name, (fund, rows) in split(study.fund, portfolio).items():
        try:
            years[name] = run_year(fund, rows, path, events)
        except RuleError as error:
            raise error.with_figures(fund=name) from None
    accounts = _after_dividends(years, events)
    day = a_year_later(settings.valuation_date)
    cash = {name: float(own[1].cash) for name, own in accounts.items()}
    tables = liabilities_after(portfolio, list(years.values()))
    tables["assets"] = assets_after(years, cash, study.source.curve, str(day.year))
    assert settings.portfolio is not None
    if settings.portfolio.schedule:
        tables["schedule"] = schedule_after(settings.portfolio.schedule)
    keys: dict[str, Any] = {f"portfolio.{name}": table for name, table in tables.items()}
    if settings.portfolio.look_through:
        keys["portfolio.look_through"] = None
    keys |= {"valuation_date": day, "horizon": settings.horizon - 1}
    keys["elapsed"] = elapsed_after(next(iter(years.values())))
    with named(Notice("restart.later_study", day=day)):
        later = study.with_values(keys | _fund_keys(study, years, accounts) | dict(market_keys))
    total = total_accounts([own[None] for own in accounts.values()])[0]
    return Rolled(later, accounts, total, restart_warnings(portfolio, [*years.values()], events))


def a_year_later(day: date) -> date:
    return day.replace(year=day.year + 1, day=28 if (day.month, day.day) == (2, 29) else day.day)


def _after_dividends(years: Mapping[str, FundYear], events: YearEvents) -> dict[str, Accounts]:
    """The engine pays out the whole result. What the policy keeps goes back into cash.

    Dividends are the insurer's, so one segregated fund's loss comes off another's profit.
    """
    policy, found = events.dividends, {}
    paid = policy.share_of(sum(year.closing.dividend for year in years.values()))
    reserves = sum(year.closing.reserves for year in years.values())
    for name, year in years.items():
        accounts = found[name] = year.projection.accounts[0].copy()
        now = accounts[1]
        share = now.reserves / reserves if reserves > 0 else 1 / len(years)
        kept = now.dividend - paid * now.dividend - share * policy.extra_in(events.year)
        now.dividend -= kept
        now.cash += kept
        now.own_funds += kept
        for line in SECTIONS["Horizon"]:  # the fund goes on
            now[line] = 0.0
    return found


def _fund_keys(
    study: Study, years: Mapping[str, FundYear], accounts: Mapping[str, Accounts]
) -> dict[str, Any]:
    """Each segregated fund states its own, over whatever it takes from the study."""
    keys = {name: own_keys_after(year, accounts[name][1]) for name, year in years.items()}
    if not isinstance(study.fund, SegregatedFunds):
        return keys[""]
    sections = study.document.get("funds", {})
    for name, own in keys.items():
        if study.settings.expenses.overhead:
            own["overhead_share"] = study.fund.shares[name]
    return {"funds": {name: with_keys(sections.get(name, {}), own) for name, own in keys.items()}}
