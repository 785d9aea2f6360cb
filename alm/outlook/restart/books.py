"""The keys of a fund a year later: its provisions, what it carries, and all that counts years."""

from __future__ import annotations

from typing import Any

import numpy as np

from alm.fund.expected_rate import expected_and_target_rates
from alm.outlook.restart.one_year import FundYear
from alm.outlook.restart.rows import as_last_rate
from alm.rules.accounts import SECTIONS, Year
from alm.rules.state import MEMORY_SIZE
from alm.user_rules.inputs import LAST, LAST_LINES
from assumptions.investment import Investment
from assumptions.management import ExpectedRate
from esg.scenarios.paths import INDICES, Scenarios

# The next study's own rows give these lines again.
_BALANCES = (*SECTIONS["Market values"], *SECTIONS["Books"])


def own_keys_after(year: FundYear, closing: Year) -> dict[str, Any]:
    """By dotted key, those that a segregated fund may have of its own."""
    keys = year.settings
    return (
        {"balance_sheet": _balance_sheet(year)}
        | _benchmark("expected_rate", keys.expected_rate, year.path)
        | _target(year)
        | _allocations(keys.investment)
        | _rules(year, closing)
    )


def elapsed_after(year: FundYear) -> dict[str, float]:
    keys, inflation = year.settings, year.path.inflation
    prices = float(inflation.index[0, 1]) if inflation else 1.0
    return {
        "years": keys.elapsed.years + 1,
        "expense_index": keys.elapsed.expense_index * (1 + keys.expenses.inflation) * prices,
        "price_index": keys.elapsed.price_index * prices,
    }


def _balance_sheet(year: FundYear) -> dict[str, Any]:
    now, state, business = year.closing, year.projection.state, year.fund.liabilities
    amounts = {
        "capitalisation_reserve": now.capitalisation_reserve,
        "pre": now.pre,
        "tax_losses": now.tax_losses,
        "legal_deficit": -now.legal_carry,
    }
    sheet: dict[str, Any] = {key: float(each) for key, each in amounts.items() if each > 0}
    if state.ppb.any():
        sheet["ppb"] = np.trim_zeros(state.ppb, "b").tolist()
    if year.settings.investment.set_aside_outflows:
        sheet["credited_rate"] = float(as_last_rate(now.credited_rate))
    products = zip(business.cohort_products, business.cohorts.is_annuity, strict=True)
    for (name, is_annuity), account in zip(products, state.carried.tolist(), strict=False):
        if account < 0:
            losses = sheet.setdefault(f"{'annuity_' * bool(is_annuity)}carried_losses", {})
            losses[name] = losses.get(name, 0.0) - account
    return sheet


def _benchmark(section: str, rate: ExpectedRate, path: Scenarios) -> dict[str, Any]:
    """The year that has run joins the history, or leaves a fixed path."""
    if rate.fixed:
        return {f"{section}.fixed": list(rate.fixed[1:])} if len(rate.fixed) > 1 else {}
    keys: dict[str, Any] = {}
    # The path has the tenor of any benchmark that a rule uses.
    if rate.years > 1 and rate.tenor < path.zero_coupon.shape[2]:
        opening = float(path.zero_coupon[0, 0, rate.tenor] ** (-1 / rate.tenor) - 1)
        keys[f"{section}.history"] = [opening, *rate.history][: rate.years - 1]
    earned = {name: float(path.indices[name][0, 1] / path.indices[name][0, 0]) for name in INDICES}
    if returns := {name: earned[name] - 1 for name in INDICES if getattr(rate.weights, name)}:
        keys[f"{section}.last_returns"] = returns
    return keys


def _target(year: FundYear) -> dict[str, Any]:
    target = year.settings.target_rate
    keys = _benchmark("target_rate", target, year.path) if target.has_own_base else {}
    if target.largest_change is not None and year.fund.uses_expected_rate:
        last = year.closing.target_rate
        if "target_rate" in year.settings.management.by_decision:  # the limit is on its `built_in`
            last = expected_and_target_rates(year.settings, year.path)[1][0, 0]
        keys["target_rate.last"] = float(last)
    return keys


def _allocations(investment: Investment) -> dict[str, Any]:
    keys: dict[str, Any] = {}
    if investment.trade_at_opening:  # it has been made
        keys["investment.trade_at_opening"] = False
    if not investment.allocation_by_year:
        return keys
    dated = {each.year - 1: each.model_dump() for each in investment.allocation_by_year}
    later = [weights | {"year": year} for year, weights in dated.items() if year]
    keys["investment.allocation_by_year"] = later
    if 0 in dated:
        keys["investment.allocation"] = {k: v for k, v in dated[0].items() if k != "year"}
    return keys


def _rules(year: FundYear, closing: Year) -> dict[str, Any]:
    """What the user's rules would have read next year, and their memory."""
    read, keys = year.settings.management.names_read, dict[str, Any]()
    lines = [name.removeprefix(LAST) for name in LAST_LINES if name in read]
    if last := {line: float(closing[line]) for line in lines if line not in _BALANCES}:
        keys["management.last_year"] = last
    if "memory" in read:
        keys["management.memory"] = year.projection.state.desk[:MEMORY_SIZE].tolist()
    return keys
