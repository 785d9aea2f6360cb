"""Bonds a year later, line by line, so that each keeps its issuer and its own book yield.

The engine holds only ladders. It sells them pro rata and migrates them by rating, so what it did
to the whole is what it did to each line.
"""

from __future__ import annotations

import numpy as np
import polars as pl

from alm.fund.assets.bond_holdings import sovereign_pool
from alm.fund.assets.bond_market import opening_prices
from alm.fund.trades.bought_bonds import AMOUNTS, bought_bonds
from alm.outlook.restart.one_year import FundYear
from alm.outlook.restart.rows import condensed, frame_of
from assumptions.support.arrays import Floats
from assumptions.tables import TableSource
from esg.curves.curve import Curve
from esg.scenarios.paths import forward_path
from portfolios.assets.credit_pools import credit_pools
from portfolios.assets.holdings import (
    LINKED,
    MARGIN,
    RISKLESS,
    bond_kinds,
    bond_legs,
    held_bonds,
    last_bond_year,
)
from portfolios.assets.inventory import Assets, read_assets

# A trade of less than this share of the bonds is the rounding of two sums.
_ROUNDING = 1e-12


def bonds_after(year: FundYear, curve: Curve, label: str) -> list[pl.DataFrame]:
    """`curve` is that of the opening market values. `label` goes in the ids of what was bought."""
    assets, fund, parts = year.portfolio.assets, year.fund, []
    opening = opening_prices(year.path, MARGIN + 1)[0]
    closing = opening_prices(year.path.map_arrays(lambda values: values[:, 1:]), MARGIN + 1)[0]
    if held_bonds(assets).any():
        observed = fund.forwards.completed(forward_path(curve, 0, last_bond_year(assets)))
        parts.append(_held(year, assets, opening_prices(observed, MARGIN + 1)[0], closing))
    if year.settings.investment.trade_at_opening:
        flows = fund.holdings.bond_flows
        worth = float((flows * opening[:, : flows.shape[1], : flows.shape[2]]).sum())
        parts, amount = _traded(parts, worth, year.projection.accounts[0, 0].bonds)
        if amount:
            rows = _bought(year, opening, amount * fund.purchases.weights, f"early {label}")
            bought = read_assets(TableSource.of(rows), year.settings.valuation_date)
            parts.append(_held(year, bought, opening, closing))
    worth = sum(float(each["market_value"].sum()) for each in parts)
    parts, amount = _traded(parts, worth, year.closing.bonds)
    if amount:
        parts.append(_bought(year, closing, amount * year.projection.ladders.last_shares, label))
    return parts


def _traded(
    parts: list[pl.DataFrame], before: float, after: float
) -> tuple[list[pl.DataFrame], float]:
    """What a trade leaves of the rows, and the amount that it buys. It never does both."""
    if after - before > _ROUNDING * before:
        return parts, after - before
    if after <= _ROUNDING * before:
        return [], 0.0
    return [each.with_columns(pl.col(*AMOUNTS) * (after / before)) for each in parts], 0.0


def _held(year: FundYear, assets: Assets, today: Floats, prices: Floats) -> pl.DataFrame:
    """Bonds valued at the prices of `today`, a year on: a row for each rating that they reach."""
    forwards, files = year.fund.forwards, year.settings.portfolio
    bonds, last = held_bonds(assets), last_bond_year(assets)
    ratings = forwards.credit.ratings if forwards.credit else ()
    unrated = files.unrated if files else None
    pools = credit_pools(assets.table, bonds, ratings, unrated, sovereign_pool(forwards))
    legs, book = bond_legs(assets, today[..., : last + 1], pools)
    table = assets.table.take(np.flatnonzero(bonds))
    maturity, moves = table["maturity"], np.eye(len(prices))
    if credit := year.path.credit:
        moves[1:, 1:] = credit.transitions[0, 0, :, :-1]
    index = np.where(bond_kinds(assets) == LINKED, prices[RISKLESS, LINKED, 0], 1.0)
    amortised = book[:, :, 1].sum(axis=1)
    size = np.abs(legs[:, :, 2:]).sum(axis=(1, 2))
    # Rows of one bond that meet in a rating are added up, if they amortise alike.
    pace = np.divide(amortised, size, out=np.zeros_like(size), where=size > 0).round(12)
    parts = []
    for pool, share in enumerate(moves[pools].T):
        value = (legs[:, :, 2:] * prices[pool, :, 1:last]).sum(axis=(1, 2))
        moved = {
            "market_value": share * value,
            "book_value": share * amortised * index,
            "nominal": share * table["nominal"] * np.clip(maturity - 1, 0, 1) * index,
            "maturity": maturity - 1,
            "rating": np.where(pools == pool, table["rating"], ("", *ratings)[pool]),
            "pace": pace,
            "line": np.arange(len(table)),
        }
        parts.append(frame_of({**table.columns, **moved}, (share > 0) & (maturity > 1)))
    rows = pl.concat(parts).sort("line", maintain_order=True)
    rows = rows.drop("line", "accrued_interest", "income_yield", "duration")
    return (condensed(rows, AMOUNTS) if ratings else rows).drop("pace")


def _bought(year: FundYear, prices: Floats, amounts: Floats, label: str) -> pl.DataFrame:
    table = year.portfolio.assets.table
    return pl.DataFrame(bought_bonds(year.fund, table, prices, amounts, label))
