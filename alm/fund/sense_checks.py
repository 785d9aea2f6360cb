"""Inputs that each lie in their range, but whose size makes no sense: mostly a wrong unit."""

from __future__ import annotations

from datetime import date

import numpy as np

from alm.fund.fund_settings import FundSettings, Portfolio
from assumptions.mortality.life_tables import MortalityTable, generations
from assumptions.support.notices import Notice
from assumptions.tables import InputTable

# Far more than funds spend: above it, a per cent was typed as a fraction.
HIGHEST_EXPENSES = {"reserve_rate": 0.02, "asset_rate": 0.01, "benefit_rate": 0.03}
HIGHEST_BY_PRODUCT = {
    "reserve_rate": HIGHEST_EXPENSES["reserve_rate"],
    "benefit_rate": HIGHEST_EXPENSES["benefit_rate"],
    "commission_rate": 0.02,
    "unit_commission_rate": 0.02,
}
HIGHEST_FEE = 0.03
# More than a whole year's coupon on any bond that is not in distress, as a share of its value.
HIGHEST_ACCRUED_INTEREST = 0.15
SMALLEST_MEAN_RESERVE = 200
# The PPB and the capitalisation reserve, as a share of the reserves.
SMALLEST_SET_ASIDE = 2e-4
# After so many years of premiums, the reserve is more than twice one of them.
SETTLED_YEARS, LARGEST_PREMIUM = 3, 0.5
# A best estimate as a share of the assets.
USUAL_BEST_ESTIMATE = (0.4, 1.2)


def input_warnings(settings: FundSettings, portfolio: Portfolio) -> list[Notice]:
    found = [
        Notice("sense.high_expense", key=f"expenses.{key}", rate=rate, meant=f"{rate / 100:.12g}")
        for key, highest in HIGHEST_EXPENSES.items()
        if (rate := getattr(settings.expenses, key)) > highest
    ]
    products, assets = portfolio.products.table, portfolio.assets.table
    for name, highest in HIGHEST_BY_PRODUCT.items():
        if name in products.given:
            text = Notice("sense.high_product_rate", highest=highest)
            found += products.remark(products[name] > highest, name, text)
    large = assets["accrued_interest"] > HIGHEST_ACCRUED_INTEREST * np.abs(assets["market_value"])
    text = Notice("sense.large_accrued_interest", highest=HIGHEST_ACCRUED_INTEREST)
    found += assets.remark(large, "accrued_interest", text)
    for rows in (portfolio.contracts, portfolio.unit_linked, portfolio.annuities):
        if rows:
            laws = settings.mortality.tables(annuitants=rows is portfolio.annuities)
            found += _past_the_table(rows.table, laws, settings.valuation_date)
    if portfolio.contracts:
        found += _of_amounts(portfolio.contracts.table, settings.expenses.per_contract)
        sheet, reserves = settings.balance_sheet, portfolio.contracts.table["reserve"].sum()
        set_aside = sum(sheet.ppb) + sheet.capitalisation_reserve
        if 0 < set_aside < SMALLEST_SET_ASIDE * reserves:
            found.append(Notice("sense.small_balance_sheet", amount=set_aside, reserves=reserves))
    return found


def _past_the_table(
    table: InputTable, laws: dict[str, MortalityTable | None], day: date
) -> list[Notice]:
    found = []
    for sex, law in laws.items():
        rows = ((table["sex"] == "F") == (sex == "F")) & ~np.isnan(table["age"])
        if law and rows.any():
            ages = np.where(rows, table["age"], 0).astype(int)
            every = np.arange(ages.max() + 1)
            certain = law.paths(every, generations(every, day), 1)[:, 0] == 1
            text = Notice("sense.past_the_table", table=law.label)
            found += table.remark(rows & certain[ages], "age", text)
    return found


def _of_amounts(table: InputTable, per_contract: float) -> list[Notice]:
    reserves, premiums = table["reserve"], table["premium"]
    settled = ~(table["seniority"] < SETTLED_YEARS) & (reserves > 0)
    large = settled & (premiums > LARGEST_PREMIUM * reserves)
    found = table.remark(large, "premium", Notice("sense.large_premium"))
    found += table.remark(table["fee_rate"] > HIGHEST_FEE, "fee_rate", Notice("sense.high_fee"))
    mean = float((reserves.sum() + premiums.sum()) / table["count"].sum())
    # Otherwise, the rows may be a textbook's contracts of 100.
    is_real = per_contract > 0 or table["count"].max() > 1 or mean < 1
    if is_real and 0 < mean < SMALLEST_MEAN_RESERVE:
        key = 'units = { reserve = "k€" }'
        found.append(Notice("sense.small_reserves", file=table.label, mean=mean, key=key))
    elif per_contract > HIGHEST_EXPENSES["reserve_rate"] * mean > 0:
        found.append(Notice("sense.high_cost", cost=per_contract, share=per_contract / mean))
    return found


def result_warnings(best_estimate: float, assets: float) -> list[Notice]:
    """The best estimate and the shareholder's value add up to the assets, so it stays near them."""
    low, high = USUAL_BEST_ESTIMATE
    if assets <= 0 or low * assets <= best_estimate <= high * assets:
        return []
    return [Notice("sense.far_from_assets", times=best_estimate / assets)]
