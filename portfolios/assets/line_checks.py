"""What each class of asset needs in its row."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

import numpy as np

from assumptions.support.arrays import Flags
from assumptions.support.errors import Problem, worded
from assumptions.support.notices import Notice
from assumptions.tables import InputTable

BOND_FUND = "bond-fund"
LONGEST_DURATION = 50


def row_problems(
    table: InputTable, wrong: Flags, column: str, entry: str, **figures: Any
) -> list[Problem]:
    """The wording's `entry`, for each wrong row."""
    return table.problems(wrong, column, *worded(entry, **figures))


def with_bond_funds_recognised(table: InputTable) -> InputTable:
    """A "bond" with a duration, yet neither a coupon nor a maturity, can only be a bond fund."""
    termless = np.isnan(table["coupon_rate"]) & np.isnan(table["maturity"])
    funds = (table["class"] == "bond") & termless & ~np.isnan(table["duration"])
    if not funds.any():
        return table
    columns = {**table.columns, "class": np.where(funds, BOND_FUND, table["class"])}
    note = table.remark(funds, "class", Notice("assets.read_as_bond_fund"))
    return replace(table, columns=columns, warnings=(*table.warnings, *note))


def value_problems(table: InputTable, held: Flags) -> list[Problem]:
    kind, problems = table["class"], []
    for column in ("market_value", "book_value"):
        negative = (kind != "cash") & (table[column] < 0)
        problems += row_problems(table, negative, column, "assets.negative_value")
        nothing = held & (kind == "bond") & (table[column] == 0)
        problems += row_problems(table, nothing, column, "assets.one_value_of_zero")
    never_impaired = (kind == "bond") | (kind == "cash") | (table["look_through"] != "")
    wrong = never_impaired & (table["pdd"] > 0)
    return problems + row_problems(table, wrong, "pdd", "assets.pdd_on_wrong_line")


def term_problems(table: InputTable, held: Flags) -> list[Problem]:
    bonds, funds = (held & (table["class"] == name) for name in ("bond", BOND_FUND))
    needs = (
        (bonds, "coupon_rate", "portfolio.a_bond"),
        (bonds, "maturity", "portfolio.a_bond"),
        (funds, "duration", "assets.a_bond_fund"),
    )
    problems = []
    for rows, column, needed_by in needs:
        if rows.any():
            empty = row_problems(table, rows & np.isnan(table[column]), column, "assets.empty_cell")
            problems += table.missing(column, Notice(needed_by)) or empty
    due = bonds & (table["maturity"] == 0)
    problems += row_problems(table, due, "maturity", "assets.due_today")
    odd = funds & ((table["duration"] < 0) | (table["duration"] > LONGEST_DURATION))
    return problems + row_problems(
        table, odd, "duration", "assets.odd_duration", longest=LONGEST_DURATION
    )
