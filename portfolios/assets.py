"""The asset inventory, one row a line."""

from __future__ import annotations

from dataclasses import dataclass
from datetime import date

import numpy as np

from assumptions.arrays import Floats
from assumptions.ranges import INTEREST_RATE, NON_NEGATIVE, TERM
from assumptions.tables import Choice, Number, Table, TableSource, Text, read_table

CLASSES = ("bond", "equity", "property", "cash")
COLUMNS = (
    Text("id", blank=True),
    Choice("class", CLASSES, required=True),
    Number("market_value", required=True),
    Number("book_value", required=True),
    Number("nominal", NON_NEGATIVE, blank=True),
    Number("coupon_rate", INTEREST_RATE, blank=True),
    Number("maturity", TERM, blank=True),
    Text("rating", blank=True),
    Text("issuer", blank=True),
    Choice("issuer_type", ("sovereign", "corporate"), blank=True),
    Choice("equity_type", ("1", "2", "strategic", "long-term"), blank=True, default="1"),
    Text("currency", blank=True, default="EUR"),
)


@dataclass(frozen=True)
class Assets:
    """`table` has the columns above. A shock replaces `market_value` and leaves the table."""

    table: Table
    market_value: Floats
    maturity: Floats
    warnings: tuple[str, ...] = ()


def read_assets(source: TableSource, valuation_date: date) -> Assets:
    table = read_table(source, COLUMNS)
    bond, cash = table["class"] == "bond", table["class"] == "cash"
    for column in ("market_value", "book_value"):
        mend = "Only cash may be negative."
        table.refuse(~cash & (table[column] < 0), column, "the value is negative", mend)
    held = bond & (table["market_value"] + table["book_value"] > 0)
    for column in ("market_value", "book_value"):
        mend = "A bond needs both values above 0, or both at 0."
        table.refuse(held & (table[column] == 0), column, "the value is 0", mend)
    for column in ("coupon_rate", "maturity"):
        if held.any():
            table.require(column, "a bond")
        table.refuse(held & np.isnan(table[column]), column, "the cell is empty", "Fill it in.")
    apart = cash & (table["market_value"] != table["book_value"])
    at_market = table.remark(apart, "book_value", "cash is booked at its market value.")
    return Assets(table, table["market_value"], table["maturity"], (*table.warnings, *at_market))
