"""What is legal in a study but seldom meant."""

from __future__ import annotations

import numpy as np

from alm.fund.fund import Fund
from alm.fund.fund_settings import Portfolio
from assumptions.lapse.laws import LapseSettings, read_lapses
from assumptions.tables import InputTable, TableSource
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


def oddities(fund: Fund, portfolio: Portfolio, curve: Curve) -> list[str]:
    found = _of_assets(portfolio.assets, curve, fund.forwards.inflation)
    if portfolio.contracts:
        found += _of_contracts(portfolio.contracts)
        found += _of_lapses(fund.settings.lapse, set(portfolio.contracts.table["product"]))
    if fund.book_own_funds > LARGEST_OWN_FUNDS * fund.holdings.book_value:
        found.append(
            f"Book own funds ({fund.book_own_funds:,.0f}) are over half of book assets: check "
            "that no contracts are missing, and that all amounts are in euros."
        )
    return found


def _of_assets(assets: Assets, curve: Curve, inflation: InflationForward | None) -> list[str]:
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
    text = (
        f"the bond's price, {market[first]:,.0f}, is far from the {worth[first]:,.0f} that its "
        "flows are worth on the curve. They are scaled to the price: check nominal and coupon."
    )
    apart = (np.maximum(market, book) > LARGEST_VALUE_RATIO * np.minimum(market, book)) & (book > 0)
    return [
        *table.remark(far, "market_value", text),
        *table.remark(apart, "book_value", "it is ten times off the market value: check units."),
        *_repeated_rows(table, "market_value"),
    ]


def _of_contracts(contracts: Contracts) -> list[str]:
    table = contracts.table
    guaranteed = (contracts.guarantee_years > 0) & (table["guarantee_basis"] == "net")
    low = guaranteed & (table["last_credited_rate"] < table["guaranteed_rate"])
    low &= "last_credited_rate" in table.given
    return [
        *table.remark(low, "last_credited_rate", "it is under the guaranteed rate."),
        *table.remark(table["seniority"] > table["age"] + 1, "seniority", "it exceeds the age."),
        *table.remark(table["reserve"] + table["premium"] == 0, "reserve", "there is none."),
        *_repeated_rows(table, "reserve"),
    ]


def _repeated_rows(table: InputTable, amount: str) -> list[str]:
    if "id" not in table.given:
        return []
    repeated = table.repeats("id", amount) & (table["id"] != "")
    return table.remark(repeated, "id", f"an earlier row has the same id and {amount}.")


def _of_lapses(lapse: LapseSettings, products: set[str]) -> list[str]:
    found = []
    for law in (lapse.structural, lapse.partial):
        if isinstance(law, TableSource):
            lapses = read_lapses(law)
            used = {"", *map(lapses.serving, products)}
            unused = np.array([name not in used for name in lapses.table["product"]])
            found += lapses.table.remark(unused, "product", "no savings contract has this product.")
    return found
