"""The table of products: one row for each, with its terms and its contracts' defaults."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace
from datetime import date

import numpy as np

from assumptions.support.notices import Notice
from assumptions.tables import InputTable, TableSource, Text, read_table
from portfolios.dated import with_dates
from portfolios.liabilities import contracts, unit_linked
from portfolios.liabilities.product_terms import (
    NO_PRODUCTS,
    TERMS,
    Products,
    optional,
    product_key,
    refuse,
    refuse_unknown,
)

COLUMNS = (
    Text("product", required=True),
    *(optional(column) for column in contracts.COLUMNS if column.name in contracts.HOMES),
    *(
        replace(optional(column), name=home, aliases=())
        for column in unit_linked.COLUMNS
        if (home := unit_linked.HOMES.get(column.name, column.name)) != column.name
    ),
    *TERMS,
)


def read_products(source: TableSource | None, valuation_date: date) -> Products:
    if source is None:
        return NO_PRODUCTS
    table = read_table(source, with_dates(COLUMNS, valuation_date))
    keys = np.array([product_key(name) for name in table["product"]], dtype=object)
    repeated = replace(table, columns={"product": keys}).repeats("product")
    refuse(table, repeated, "product", "products.repeated")
    to_units = table["switch_to_units"] + table["lapses_to_units"] > 0
    for name in ("unit_fee_rate", "unit_equity_share"):
        refuse(table, to_units & np.isnan(table[name]), name, "products.needed_by_switches")
    products = Products(table)
    unit_linked.product_mix(products, table["product"][to_units])
    return products


def refuse_unused(products: Products, tables: Iterable[InputTable]) -> None:
    """A product that no contract has is most likely misspelt, and its terms would be lost."""
    if not products:
        return
    names = np.array([name for table in tables for name in dict.fromkeys(table["product"])])
    unused = ~np.isin(np.arange(len(products.table)), products.rows_of(names))
    refuse_unknown(products.table, unused, names.astype(object), Notice("products.the_contracts"))
