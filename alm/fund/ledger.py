"""The opening balance sheet as it was read, for users to tie to their own accounts."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

import numpy as np

from alm.fund.fund import Fund
from alm.fund.fund_settings import Portfolio
from alm.fund.segregated import AnyFund, split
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
    """The opening balance sheet, in euros.

    Attributes:
        products: For each savings product, its `rows`, `contracts` and `reserve`.
        assets: For each `asset_class`, its `rows`, `market_value` and `book_value`.
        other_reserves: The reserves of annuities and of the fixed schedule.
        ppb: The profit-sharing reserve, over all its vintages.
        capitalisation_reserve: The reserve de capitalisation.
        pre: The provision pour risque d'exigibilite.
        book_own_funds: Book assets less all the reserves and provisions above.
        funds: Each segregated fund's own `Ledger`, by name. Empty for a single fund.
    """

    products: list[ProductTotal]
    assets: list[ClassTotal]
    other_reserves: float
    ppb: float
    capitalisation_reserve: float
    pre: float
    book_own_funds: float
    funds: Mapping[str, Ledger]


@dataclass(frozen=True)
class Check(Tabular):
    """What `euroalm.check` found in a study's inputs.

    Attributes:
        passed: Whether there is no problem.
        problems: What must be fixed. Each has its `place`, its `fault` and its fix, `mend`.
        warnings: What is accepted but deserves a look. Each is a string with a `code`.
        tables: How each table was read.
        ledger: The opening balance sheet, to tie to your accounts. None while a problem is left.
        files: The input files that were found.

    Example:
        >>> import euroalm
        >>> found = euroalm.check("demo")
        >>> found.passed, found.ledger.book_own_funds > 0
        (True, True)
    """

    _shown = ("passed", "problems")

    problems: list[Problem]
    warnings: list[Notice]
    tables: list[TableReading]
    ledger: Ledger | None
    files: list[Path]

    @property
    def passed(self) -> bool:
        return not self.problems


def ledger_of(fund: AnyFund, portfolio: Portfolio) -> Ledger:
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
    amounts = np.sum([_provisions(member) for member in fund.members.values()], axis=0).tolist()
    others, ppb, reserve, pre = amounts
    funds = {name: ledger_of(*own) for name, own in split(fund, portfolio).items() if name}
    return Ledger(products, assets, others, ppb, reserve, pre, fund.book_own_funds, funds)


def _provisions(fund: Fund) -> list[float]:
    annuities, schedule = fund.liabilities.annuities, fund.liabilities.schedule
    others = annuities.cohorts.reserve.sum() if annuities else 0
    others += schedule.reserve[0] if schedule else 0
    opening = fund.opening
    return [others, opening.ppb.sum(), opening.capitalisation_reserve, opening.pre]
