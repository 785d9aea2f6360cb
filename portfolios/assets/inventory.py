"""The asset inventory, one row a line."""

from __future__ import annotations

from dataclasses import dataclass
from datetime import date
from typing import get_args

import numpy as np

from assumptions.management import CouponType
from assumptions.support.arrays import Floats
from assumptions.support.errors import raise_if_any
from assumptions.support.notices import Notice
from assumptions.support.ranges import INTEREST_RATE, NON_NEGATIVE, YEARS
from assumptions.tables import Choice, InputTable, Number, TableSource, Text, read_table
from portfolios.dated import with_dates

CLASSES = ("bond", "equity", "property", "cash")
COUPON_TYPES = get_args(CouponType)
COLUMNS = (
    Text("id", blank=True),
    Choice("class", CLASSES, required=True),
    Number("market_value", required=True),
    Number("book_value", required=True),
    Number("nominal", NON_NEGATIVE, blank=True),
    Number("coupon_rate", INTEREST_RATE, blank=True),
    Choice(
        "coupon_type",
        COUPON_TYPES,
        blank=True,
        default="fixed",
        aliases=("type de coupon", "type de taux"),
        synonyms={
            "fixed": ("fixe", "taux fixe"),
            "floating": ("variable", "taux variable", "floater", "FRN"),
            "inflation-linked": ("inflation", "linked", "indexé", "indexée", "OATi"),
        },
    ),
    Number("maturity", YEARS, blank=True),
    Text("rating", blank=True),
    Text("issuer", blank=True),
    Choice("issuer_type", ("sovereign", "corporate"), blank=True),
    Choice(
        "equity_type",
        ("1", "2", "strategic", "long-term"),
        blank=True,
        default="1",
        synonyms={"1": ("type 1", "1.0"), "2": ("type 2", "2.0")},
    ),
    Text("currency", blank=True, default="EUR"),
)


@dataclass(frozen=True)
class Assets:
    """The inventory of assets. A shock replaces `market_value`, and leaves `table` unchanged."""

    table: InputTable
    market_value: Floats
    maturity: Floats
    warnings: tuple[Notice, ...] = ()


def read_assets(source: TableSource, valuation_date: date) -> Assets:
    table = read_table(source, with_dates(COLUMNS, valuation_date))
    bond, cash = table["class"] == "bond", table["class"] == "cash"
    held = bond & (table["market_value"] + table["book_value"] > 0)
    problems = []
    for column in ("market_value", "book_value"):
        mend = "Only cash may be negative."
        problems += table.problems(
            ~cash & (table[column] < 0), column, "the value is negative", mend
        )
        mend = "A bond needs both values above 0, or both at 0."
        problems += table.problems(held & (table[column] == 0), column, "the value is 0", mend)
    for column in ("coupon_rate", "maturity") if held.any() else ():
        empty = held & np.isnan(table[column])
        problems += table.missing(column, Notice("portfolio.a_bond")) or table.problems(
            empty, column, "the cell is empty or n/a", "Fill it in."
        )
    due = held & (table["maturity"] == 0)
    problems += table.problems(due, "maturity", "the bond is due today", "List it as cash.")
    raise_if_any(problems)
    apart = cash & (table["market_value"] != table["book_value"])
    at_market = table.remark(apart, "book_value", Notice("portfolio.cash_at_market_value"))
    return Assets(table, table["market_value"], table["maturity"], (*table.warnings, *at_market))
