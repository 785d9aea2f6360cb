"""Warnings about inputs that are accepted, but are probably mistakes."""

from __future__ import annotations

import numpy as np

from alm.fund.fund import Fund
from alm.fund.fund_settings import Portfolio
from alm.fund.idle_inputs import idle_keys
from alm.fund.sense_checks import input_warnings
from assumptions.support.notices import Notice
from assumptions.tables import InputTable
from esg.curves.curve import Curve
from esg.scenarios.inflation_paths import InflationForward
from portfolios.assets.holdings import expected_bond_flows, held_bonds, last_bond_year
from portfolios.assets.inventory import Assets
from portfolios.liabilities.contracts import Contracts

# A price may stray from its flows by accrued interest, and by these spreads over the curve.
PRICE_SLACK = 0.05
USUAL_SPREADS = (-0.01, 0.04)
LARGEST_VALUE_RATIO = 10
LARGEST_OWN_FUNDS = 0.5


def oddities(fund: Fund, portfolio: Portfolio, curve: Curve) -> list[Notice]:
    found = _of_assets(portfolio.assets, curve, fund.forwards.inflation)
    found += input_warnings(fund.settings, portfolio) + idle_keys(fund.settings)
    if portfolio.contracts:
        found += _of_contracts(portfolio.contracts)
    if fund.book_own_funds > LARGEST_OWN_FUNDS * fund.holdings.book_value:
        found.append(Notice("fund.large_own_funds", own_funds=fund.book_own_funds))
    return found


def _of_assets(assets: Assets, curve: Curve, inflation: InflationForward | None) -> list[Notice]:
    table, bonds, years = assets.table, held_bonds(assets), np.arange(last_bond_year(assets) + 1)
    index = inflation.index[years] if inflation else 1.0
    flows = expected_bond_flows(assets, curve.discount(years), index)
    worth, lowest, highest = np.full((3, len(table)), np.nan)
    for prices, spread in zip((worth, highest, lowest), (0, *USUAL_SPREADS), strict=True):
        discount = curve.discount(years) * np.exp(-spread * years)
        prices[bonds] = table["nominal"][bonds] * (flows @ discount)
    market, book = table["market_value"], table["book_value"]
    far = (market < lowest * (1 - PRICE_SLACK)) | (market > highest * (1 + PRICE_SLACK))
    first = np.argmax(far)
    price, value = float(market[first]), float(worth[first])
    text = Notice("fund.bond_price_far_from_flows", price=price, worth=value)
    apart = (np.maximum(market, book) > LARGEST_VALUE_RATIO * np.minimum(market, book)) & (book > 0)
    return [
        *table.remark(far, "market_value", text),
        *table.remark(apart, "book_value", Notice("fund.book_far_from_market")),
        *_repeated_rows(table, "market_value"),
    ]


def _of_contracts(contracts: Contracts) -> list[Notice]:
    table = contracts.table
    guaranteed = (contracts.guarantee_years > 0) & (table["guarantee_basis"] == "net")
    low = guaranteed & (table["last_credited_rate"] < table["guaranteed_rate"])
    low &= "last_credited_rate" in table.given
    too_senior = table["seniority"] > table["age"] + 1
    empty = table["reserve"] + table["premium"] == 0
    return [
        *table.remark(low, "last_credited_rate", Notice("fund.rate_under_guarantee")),
        *table.remark(too_senior, "seniority", Notice("fund.seniority_over_age")),
        *table.remark(empty, "reserve", Notice("fund.no_reserve")),
        *_repeated_rows(table, "reserve"),
    ]


def _repeated_rows(table: InputTable, amount: str) -> list[Notice]:
    if "id" not in table.given:
        return []
    repeated = table.repeats("id", amount) & (table["id"] != "")
    return table.remark(repeated, "id", Notice("fund.repeated_row", amount=amount))
