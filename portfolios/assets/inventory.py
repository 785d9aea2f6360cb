"""The asset inventory, one row a line."""

from __future__ import annotations

from dataclasses import dataclass, replace
from datetime import date
from typing import get_args

from assumptions.investment import CouponType
from assumptions.support.arrays import Flags, Floats
from assumptions.support.errors import raise_if_any
from assumptions.support.notices import Notice
from assumptions.support.ranges import ANY, INCOME_RATE, INTEREST_RATE, NON_NEGATIVE, YEARS, Range
from assumptions.tables import Choice, InputTable, Number, TableSource, Text, read_table
from portfolios.assets.line_checks import (
    BOND_FUND,
    term_problems,
    value_problems,
    with_bond_funds_recognised,
)
from portfolios.assets.look_through import OTHER_FUND, looked_through
from portfolios.dated import with_dates
from portfolios.fund_column import FUND_COLUMN

CLASSES = ("bond", BOND_FUND, "equity", "property", "cash")
COUPON_TYPES = get_args(CouponType)
EQUITY_TYPES = (
    *("1", "2", "strategic", "strategic-2", "long-term", "long-term-2"),
    *("infrastructure", "infrastructure-corporate"),
)
_CLASS_WORDS = {
    BOND_FUND: ("bond funds", "OPCVM obligataire", "OPC obligataire", "fonds obligataire"),
    OTHER_FUND: ("funds", "OPCVM", "OPC", "fonds"),
}
# What a line is, whether the insurer holds it or one of its investment funds does.
_TERMS = (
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
    Number("duration", ANY, blank=True, quantity="time", aliases=("sensibilité",)),
    Number("income_yield", INCOME_RATE, blank=True, aliases=("taux de distribution",)),
    Text("rating", blank=True),
    Text("issuer", blank=True),
    Choice("issuer_type", ("sovereign", "corporate"), blank=True),
    Text("country", blank=True, aliases=("pays", "code pays")),
    Choice(
        "covered",
        ("yes", "no"),
        blank=True,
        default="no",
        aliases=("obligation sécurisée",),
        synonyms={"yes": ("oui", "true", "vrai", "1"), "no": ("non", "false", "faux", "0")},
    ),
    Choice(
        "equity_type",
        EQUITY_TYPES,
        blank=True,
        default="1",
        synonyms={
            "1": ("type 1", "1.0"),
            "2": ("type 2", "2.0"),
            "strategic": ("strategic-1", "stratégique"),
            "long-term": ("long-term-1", "long terme"),
        },
    ),
    Text("currency", blank=True, default="EUR"),
)
_LOOK_THROUGH = ("transparisation",)
COLUMNS = (
    Text("id", blank=True),
    Choice("class", (*CLASSES, OTHER_FUND), required=True, synonyms=_CLASS_WORDS),
    Number("market_value", required=True),
    Number("book_value", required=True),
    Number(
        "accrued_interest",
        blank=True,
        default=0,
        aliases=("coupon couru", "coupons courus", "intérêts courus", "ICNE"),
    ),
    Number("pdd", NON_NEGATIVE, blank=True, default=0),
    Number("nominal", NON_NEGATIVE, blank=True),
    *_TERMS,
    Text("look_through", blank=True, aliases=_LOOK_THROUGH),
    FUND_COLUMN,
)
"""
id: Your own name for the line, used in messages.
class: `fund` is an investment fund that is looked through.
market_value: For the whole line. Only cash may be negative.
book_value: VNC, net of any PDD. Cash is booked at its market value.
accrued_interest: Coupon couru. It is added to both values, in every result.
pdd: The opening provision on a line held at cost. It needs `accounting.pdd_threshold`.
nominal: For checks and the SCR's durations only: flows are scaled to the market value.
coupon_rate: Required for bonds: the coupon, a floater's margin, or a linked bond's real coupon.
coupon_type: A linked bond needs `[inflation]`.
maturity: Required for bonds. It need not be whole.
duration: Required for bond funds: the modified duration, from 0 to 50. A `bond` with a duration and
    neither coupon nor maturity is read as a bond fund, with a warning.
income_yield: What equity, property or a bond fund pays out each year. If empty, the index's, or 0
    for a bond fund.
rating: `AAA` to `D`, `Aaa` to `C`, a credit quality step from 0 to 6, or `NR`. If empty, unrated;
    for cash, `solvency.bank_rating`.
issuer: The group, the bank or the building, in any case. If empty, the line has no concentration
    risk, and all such cash is at one bank.
issuer_type: `sovereign` for a state, its central bank, a listed international body, and what they
    fully guarantee. If empty, corporate.
country: Of a sovereign issuer: its ISO code, `EU` for the Union's bodies and the ECB, or `XA` for a
    listed development bank or body. If empty, debt in euros is that of a state of the euro area,
    and other debt is corporate.
covered: Whether it is a covered bond (obligation foncière).
equity_type: Its type in the standard formula.
currency: A three-letter code, for the SCR. Amounts are still in euros.
look_through: The name of its holdings in the look-through table.
"""
HOLDING_COLUMNS = (
    Text("look_through", required=True, aliases=_LOOK_THROUGH),
    Text("id", blank=True),
    Choice("class", CLASSES, required=True, synonyms=_CLASS_WORDS),
    Number("weight", Range(-1, 2, fraction=True), required=True, aliases=("poids",)),
    *_TERMS,
)
"""
look_through: The investment fund's name, as in the inventory.
class: The holding's class.
weight: Its share of the fund's market value. A fund's weights sum to 1, within 0.001.
"""


@dataclass(frozen=True)
class Assets:
    """The inventory of assets. A shock replaces `market_value`, and leaves `table` unchanged.

    Market and book values include accrued interest. A fund that is looked through has given way to
    its holdings, which keep its row number.
    """

    table: InputTable
    market_value: Floats
    maturity: Floats
    warnings: tuple[Notice, ...] = ()


def bond_funds(assets: Assets) -> Flags:
    table = assets.table
    is_held = (table["market_value"] > 0) | (table["book_value"] > 0)
    return (table["class"] == BOND_FUND) & is_held


def read_assets(
    source: TableSource, valuation_date: date, look_through: TableSource | None = None
) -> Assets:
    lines = read_lines(source, valuation_date)
    holdings = read_holdings(look_through, valuation_date) if look_through else None
    table = looked_through(lines, holdings)
    apart = (table["class"] == "cash") & (table["market_value"] != table["book_value"])
    at_market = table.remark(apart, "book_value", Notice("portfolio.cash_at_market_value"))
    return Assets(table, table["market_value"], table["maturity"], (*table.warnings, *at_market))


def read_lines(source: TableSource, valuation_date: date) -> InputTable:
    """The inventory with its accrued interest added, before any fund is looked through."""
    table = with_bond_funds_recognised(read_table(source, with_dates(COLUMNS, valuation_date)))
    values = {key: table[key] + table["accrued_interest"] for key in ("market_value", "book_value")}
    table = replace(table, columns={**table.columns, **values})
    held = (table["market_value"] + table["book_value"] > 0) & (table["look_through"] == "")
    raise_if_any([*value_problems(table, held), *term_problems(table, held)])
    return table


def read_holdings(source: TableSource, valuation_date: date) -> InputTable:
    """The table of what investment funds hold (transparisation)."""
    table = read_table(source, with_dates(HOLDING_COLUMNS, valuation_date))
    table = with_bond_funds_recognised(table)
    raise_if_any(term_problems(table, table["weight"] > 0))
    return table
