"""Savings contracts, one row a policy or a model point."""

from __future__ import annotations

import math
from dataclasses import dataclass, field, replace
from datetime import date

import numpy as np

from assumptions.support.arrays import Floats
from assumptions.support.notices import Notice
from assumptions.support.ranges import CHARGE_RATE, INTEREST_RATE, NON_NEGATIVE, SHARE, TERM, YEARS
from assumptions.tables import Choice, Day, InputTable, Number, TableSource
from assumptions.tables.values.dates import years_between
from portfolios.dated import with_dates
from portfolios.liabilities.lives import LIFE_COLUMNS, Stress
from portfolios.liabilities.product_terms import (
    NO_PRODUCTS,
    Products,
    product_key,
    read_with_defaults,
    refuse,
    within_boundary,
)

COLUMNS = (
    *LIFE_COLUMNS,
    Number("reserve", NON_NEGATIVE, required=True),
    Number("seniority", YEARS),
    Number("guaranteed_rate", INTEREST_RATE, default=0),
    Choice("guarantee_basis", ("net", "gross"), blank=True, default="net"),
    Number("guarantee_term", YEARS, blank=True, default=math.inf),
    Day("guarantee_end", blank=True),
    Number("profit_share", SHARE, default=0),
    Number("fee_rate", CHARGE_RATE, default=0),
    Number("last_credited_rate", INTEREST_RATE, default=0),
    Number("term", TERM, blank=True, default=math.inf),
    Number("surrender_penalty", SHARE, blank=True, default=0),
    Number("premium", NON_NEGATIVE, blank=True, default=0),
    Number("premium_term", YEARS, blank=True, default=math.inf),
    Number("premium_loading", SHARE, blank=True, default=0),
)
"""
id: Your own name for the row, shown with the values by policy.
product: Results come by product, and a product may give defaults and terms.
count: The number of contracts in the row.
age: Required where a table of mortality or of lapses goes by age. It is rounded down.
sex: Required for mortality. 1 and 2 also stand for men and women, if there is no other code.
fund: The row's segregated fund (canton).
reserve: Provision mathématique, for the whole row.
seniority: Years since issue. Required for lapses by seniority, and for penalties.
guaranteed_rate: TMG. A table without this column warns.
guarantee_basis: Whether the guaranteed rate is net or gross of fees.
guarantee_term: The years that are left of the guarantee.
guarantee_end: The date on which the guarantee ends, in place of `guarantee_term`.
profit_share: The contractual share of the fund's yield. A table without this column warns.
fee_rate: The yearly fee on the reserve. A table without this column warns.
last_credited_rate: The net rate of the past year. Required for dynamic lapses.
term: The years to maturity, rounded up.
surrender_penalty: The share of a surrender that the insurer keeps.
premium: The row's yearly premium, gross of its loading.
premium_term: The years for which it is still paid.
premium_loading: The share of the premium that the insurer keeps.
"""
# Each column's name in the table of products, where its default may stand.
HOMES = {each.name: each.name for each in COLUMNS if each.name not in ("id", "product")}
LOW_SHARE = 0.1
HIGH_RATE = 0.05


@dataclass(frozen=True)
class Contracts:
    """The table of savings contracts, and the years that are left of each guarantee."""

    table: InputTable
    guarantee_years: Floats
    warnings: tuple[Notice, ...] = ()
    stress: Stress = field(default_factory=Stress)
    products: Products = NO_PRODUCTS


def read_contracts(
    source: TableSource, valuation_date: date, products: Products = NO_PRODUCTS
) -> Contracts:
    table = read_with_defaults(source, with_dates(COLUMNS, valuation_date), products, HOMES)
    table = within_boundary(_one_spelling_a_product(table), products)
    twice = ~np.isnat(table["guarantee_end"]) & np.isfinite(table["guarantee_term"])
    refuse(table, twice, "guarantee_end", "liabilities.two_guarantee_ends")
    warnings = [
        Notice("portfolio.column_taken_as_zero", file=table.label, column=column)
        for column in ("guaranteed_rate", "profit_share", "fee_rate")
        if column not in table.given
    ]
    warnings = [*table.warnings, *warnings, *_likely_slips(table)]
    return Contracts(
        table, guarantee_years(table, valuation_date), (*warnings,), Stress(), products
    )


def guarantee_years(table: InputTable, valuation_date: date) -> Floats:
    years, dated = table["guarantee_term"].copy(), ~np.isnat(table["guarantee_end"])
    ends = table["guarantee_end"][dated]
    years[dated] = np.maximum(years_between(np.full_like(ends, valuation_date), ends), 0)
    return years


def _likely_slips(table: InputTable) -> list[Notice]:
    share = table["profit_share"]
    text = Notice("portfolio.low_profit_share")
    found = table.remark((share > 0) & (share < LOW_SHARE), "profit_share", text)
    text = Notice("portfolio.high_rate")
    for column in ("guaranteed_rate", "surrender_penalty", "premium_loading"):
        found += table.remark(table[column] > HIGH_RATE, column, text)
    return found


def _one_spelling_a_product(table: InputTable) -> InputTable:
    """Merge names that differ by case or accents, as profits are shared by product."""
    first: dict[str, str] = {}
    written = table["product"]
    meant = {name: first.setdefault(product_key(name), name) for name in dict.fromkeys(written)}
    if len(first) == len(meant):
        return table
    products = np.array([meant[name] for name in written], dtype=object)
    slip = written[np.argmax(products != written)]
    read_as = Notice("portfolio.product_respelled", written=slip, meant=meant[slip])
    note = table.remark(products != written, "product", read_as)
    columns = {**table.columns, "product": products}
    return replace(table, columns=columns, warnings=(*table.warnings, *note))
