"""The opening balance sheet as it was read, for users to tie to their own accounts."""

from __future__ import annotations

from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

import numpy as np

from alm.fund.fund import Fund
from alm.fund.fund_settings import Portfolio
from assumptions.support.errors import Problem
from assumptions.support.notebook import Tabular
from assumptions.support.notices import Notice
from assumptions.tables.reading import TableReading
from portfolios.assets.inventory import CLASSES
from portfolios.liabilities.lives import group_rows


class ProductTotal(NamedTuple):
    product: str
    rows: int
    contracts: float
    reserve: float


class ClassTotal(NamedTuple):
    asset_class: str
    rows: int
    market_value: float
    book_value: float


class Ledger(NamedTuple):
    """`other_reserves` are those of annuities and of the fixed schedule."""

    products: list[ProductTotal]
    assets: list[ClassTotal]
    other_reserves: float
    ppb: float
    capitalisation_reserve: float
    pre: float
    book_own_funds: float


@dataclass(frozen=True)
class Check(Tabular):
    """`ledger` is None until there is no problem left. `files` are the inputs that were found."""

    _shown = ("passed", "problems")

    problems: list[Problem]
    warnings: list[Notice]
    tables: list[TableReading]
    ledger: Ledger | None
    files: list[Path]

    @property
    def passed(self) -> bool:
        return not self.problems


def ledger_of(fund: Fund, portfolio: Portfolio) -> Ledger:
    products = []
    if portfolio.contracts:
        table = portfolio.contracts.table
        group, first = group_rows(table["product"])
        sums = (np.bincount(group, table[name]).tolist() for name in ("count", "reserve"))
        products = list(
            map(ProductTotal, table["product"][first], np.bincount(group).tolist(), *sums)
        )
    lines = portfolio.assets.table
    assets = [
        ClassTotal(
            name,
            int(rows.sum()),
            *(float(lines[c][rows].sum()) for c in ("market_value", "book_value")),
        )
        for name in CLASSES
        if (rows := lines["class"] == name).any()
    ]
    annuities, schedule = fund.liabilities.annuities, fund.liabilities.schedule
    others = annuities.cohorts.reserve.sum() if annuities else 0
    others += schedule.reserve[0] if schedule else 0
    opening = fund.opening
    set_aside = float(opening.ppb.sum()), opening.capitalisation_reserve, opening.pre
    return Ledger(products, assets, float(others), *set_aside, fund.book_own_funds)
