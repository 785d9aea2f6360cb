"""Defaults and migrations, at year end. A bond that defaults misses that year's flows too."""

from __future__ import annotations

from alm.rules.accounts import Year
from alm.rules.assets.bonds import due_and_book, riskless_value, risky_value
from alm.rules.compiled import seldom_rule
from alm.rules.state import BondMarket, Ladders
from assumptions.support.arrays import Floats
from portfolios.assets.holdings import FLOATING


@seldom_rule
def carry_risky_bonds(ladders: Ladders, market: BondMarket, year: int, now: Year) -> None:
    """Add what the opening risky bonds are now worth, with their flows, to `bonds_carried`.

    It uses prices alone, not the books, so that the accounting leak can check the books.
    """
    ratings, last = len(market.transitions), ladders.last_year[0]
    for rating in range(ratings):
        shares, flows = market.transitions[rating], ladders.flows[rating + 1]
        for later in range(ratings):
            if shares[later]:
                value = risky_value(
                    flows, market.prices, market.relative_prices[later], year, 0, last
                )
                now.bonds_carried += shares[later] * value
        riskless = riskless_value(ladders, market, rating + 1, year, 0)
        now.bonds_carried += shares[ratings + 1] * riskless


@seldom_rule
def default_and_migrate(ladders: Ladders, market: BondMarket, year: int, now: Year) -> None:
    """A default is written off, with the year's unpaid flows, against its recovery.

    The loss is charged to financial income, and never to the capitalisation reserve. A migration
    moves the market value alone.
    """
    ratings, end = len(market.transitions), ladders.last_year[0] + 1
    for rating in range(ratings):
        share, kept = market.transitions[rating, ratings], market.transitions[rating, ratings + 1]
        recovered = kept * riskless_value(ladders, market, rating + 1, year, 0)
        due, book = due_and_book(ladders, market, rating + 1, year)
        now.recoveries += recovered
        now.default_losses += share * (due + book) - recovered
        now.cash += recovered - share * due
        now.bonds_book -= share * book
    for kind in range(len(market.prices)):
        _migrate(ladders.flows, kind, year, end, market.transitions, ladders.spare)
        if kind != FLOATING:  # a floating bond's book value is kept with its margin
            _migrate(ladders.book, kind, year, end, market.transitions, ladders.spare)


@seldom_rule
def _migrate(
    by_pool: Floats, kind: int, year: int, end: int, transitions: Floats, spare: Floats
) -> None:
    for rating in range(len(transitions)):
        held, opening = by_pool[rating + 1, kind, year:end], spare[rating]
        for m in range(len(held)):
            opening[m], held[m] = held[m], 0.0
    for rating in range(len(transitions)):
        for later in range(len(transitions)):
            share = transitions[rating, later]
            if share:
                held, opening = by_pool[later + 1, kind, year:end], spare[rating]
                for m in range(len(held)):
                    held[m] += share * opening[m]
