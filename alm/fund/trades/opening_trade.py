"""The trade of `investment.trade_at_opening`, made on the rows of the inventory.

The engine makes that trade at each run's own prices, and so after any shock. A shock must instead
hit what the fund holds once it has traded. Unshocked, the two ways give the same projection.
"""

from __future__ import annotations

from dataclasses import replace
from typing import Any

import numpy as np
import polars as pl

from alm.fund.assets.bond_market import opening_prices
from alm.fund.fund import Fund
from alm.fund.fund_rows import rows_of
from alm.fund.opening_books import Realised
from alm.fund.segregated import AnyFund
from alm.fund.trades.bought_bonds import bought_bonds
from assumptions.support.arrays import Flags, Floats
from assumptions.tables import InputTable, TableSource
from assumptions.tables.table import Part
from esg.curves.curve import Curve
from esg.scenarios.paths import forward_path
from portfolios.assets.holdings import FLOATING, MARGIN
from portfolios.assets.inventory import COUPON_TYPES, Assets, read_lines
from portfolios.assets.line_checks import BOND_FUND
from portfolios.assets.lines import INDEX_CLASSES

_SOLD_PRO_RATA = ("market_value", "book_value", "nominal", "accrued_interest")
_KEY = "investment.trade_at_opening"  # where a message places a row that was bought


def after_opening_trade(fund: AnyFund, assets: Assets, curve: Curve) -> tuple[AnyFund, Assets]:
    """The fund with no trade left to make, and its inventory, whose prices are those of `curve`."""
    table, bought, gains = assets.table, [], {}
    columns = {**table.columns, **{name: table[name].copy() for name in _SOLD_PRO_RATA}}
    for name, member in fund.members.items():
        if member.settings.investment.trade_at_opening:
            pdd = table["pdd"] * (member.settings.accounting.pdd_threshold is not None)
            trade = _Trade(replace(table, columns=columns), rows_of(table, name), pdd)
            gains[name] = trade.to_target(member, curve)
            bought += [row | {"fund": name} for row in trade.new_rows]
    if not gains:
        return fund, assets
    table = replace(table, columns=columns)
    if bought:
        source = TableSource.of(pl.DataFrame(bought, infer_schema_length=None))
        table = _joined(table, read_lines(source, fund.settings.valuation_date))
    assets = Assets(table, table["market_value"], table["maturity"], assets.warnings)

    def traded(name: str, member: Fund) -> Fund:
        investment = member.settings.investment.model_copy(update={"trade_at_opening": False})
        settings = member.settings.model_copy(update={"investment": investment})
        return replace(member, settings=settings, realised=gains.get(name, member.realised))

    fund = traded("", fund) if isinstance(fund, Fund) else fund.each(traded)
    return fund.with_assets(assets, curve), assets


class _Trade:
    """Changes one fund's rows of `table` in place, as `alm.rules.assets.trading` does its lines."""

    def __init__(self, table: InputTable, own: Flags, pdd: Floats) -> None:
        self.table, self.own, self.pdd = table, own, pdd
        self.new_rows: list[dict[str, Any]] = []

    def to_target(self, fund: Fund, curve: Curve) -> Realised:
        table, target = self.table, fund.settings.investment.allocation
        assert target is not None
        worth = self._value(self.own)
        cohorts = fund.liabilities.cohorts  # an annuity in advance is paid before the trade
        left = max(worth - float(cohorts.reserve @ cohorts.paid_at_once), 0.0)
        wanted = {n: getattr(target, n) * left for n in ("bond", *INDEX_CLASSES)}
        gains = np.zeros(len(table))
        for name, amount in wanted.items():
            rows = self._rows(name, BOND_FUND) if name == "bond" else self._rows(name)
            if (held := self._value(rows)) > amount:
                gains += self._sell(rows, 1 - amount / held)
            elif amount > held and name == "bond":
                self._buy_bonds(fund, curve, amount - held)
            elif amount > held:
                self._buy(name, amount - held)
        self._sell(self._rows("cash") & (table["market_value"] < 0), 1.0)
        self._buy("cash", worth - sum(wanted.values()) - self._value(self._rows("cash")))
        bonds, floats = self._rows("bond"), table["coupon_type"] == COUPON_TYPES[FLOATING]
        return Realised(*(float(gains[rows].sum()) for rows in (bonds, bonds & floats, ~bonds)))

    def _rows(self, *classes: str) -> Flags:
        return self.own & np.isin(self.table["class"], classes)

    def _value(self, rows: Flags) -> float:
        return float(self.table["market_value"][rows].sum())

    def _sell(self, rows: Flags, share: float) -> Floats:
        """Returns each row's gain over its cost. Its PDD stays until the year end releases it."""
        table = self.table
        gains = share * rows * (table["market_value"] - table["book_value"] - self.pdd)
        for name in _SOLD_PRO_RATA:
            table[name][rows] *= 1 - share
        table["book_value"][rows] -= share * self.pdd[rows]
        return np.asarray(gains)

    def _buy(self, name: str, amount: float) -> None:
        """Pro rata to the lines' values. If they have none, the first takes all."""
        rows = np.flatnonzero(self._rows(name))
        if not len(rows):
            row = {"id": "(bought at the opening)", "class": name}
            self.new_rows.append(row | {"market_value": amount, "book_value": amount})
            return
        values = self.table["market_value"][rows]
        shares = values / values.sum() if values.any() else rows == rows[0]
        for column in ("market_value", "book_value"):
            self.table[column][rows] += amount * shares

    def _buy_bonds(self, fund: Fund, curve: Curve, amount: float) -> None:
        today = forward_path(curve, 0, int(fund.purchases.terms[:, -1].max()))
        prices = opening_prices(fund.forwards.completed(today), MARGIN + 1)[0]
        held, amounts = self.table.take(np.flatnonzero(self.own)), amount * fund.purchases.weights
        self.new_rows += bought_bonds(fund, held, prices, amounts, "at the opening")


def _joined(table: InputTable, more: InputTable) -> InputTable:
    last = int(table.rows.max())
    return replace(
        table,
        rows=np.concatenate([table.rows, last + more.rows]),
        columns={n: np.concatenate([x, more[n]]) for n, x in table.columns.items()},
        parts=(*table.parts, Part(last, _KEY, {})),
    )
