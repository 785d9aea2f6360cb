"""The bond ladders: their value, their income and their trading, at the end of `year`."""

from __future__ import annotations

from alm.rules.accounts import Year
from alm.rules.compiled import rule, seldom_rule
from alm.rules.state import BondMarket, Ladders
from assumptions.support.arrays import Floats
from portfolios.assets.holdings import FLOATING, MARGIN, RISKLESS


@rule
def riskless_value(ladders: Ladders, market: BondMarket, pool: int, year: int, first: int) -> float:
    """The flows of `pool` from `first` years on, at riskless prices."""
    value = 0.0
    for kind in range(len(market.prices)):
        flows = ladders.flows[pool, kind, year + first : ladders.last_year[0] + 1]
        prices = market.prices[kind, first:]
        for m in range(len(flows)):
            value += flows[m] * prices[m]
    return value


@seldom_rule
def risky_value(
    flows: Floats, prices: Floats, relative: Floats, year: int, first: int, last: int
) -> float:
    """One pool's flows from `first` years on until the year `last`, at a rating's prices."""
    value = 0.0
    for kind in range(len(prices)):
        due, riskless = flows[kind, year + first : last + 1], prices[kind, first:]
        factors = relative[first:]
        for m in range(len(due)):
            value += due[m] * riskless[m] * factors[m]
    return value


@rule
def value_bonds(ladders: Ladders, market: BondMarket, year: int, now: Year) -> None:
    now.bonds, last = riskless_value(ladders, market, RISKLESS, year, 1), ladders.last_year[0]
    for rating in range(len(market.relative_prices)):
        relative = market.relative_prices[rating]
        now.bonds += risky_value(ladders.flows[rating + 1], market.prices, relative, year, 1, last)


@rule
def due_and_book(ladders: Ladders, market: BondMarket, pool: int, year: int) -> tuple[float, float]:
    """The year's flows and the book value after them. A linked bond's follow the price index."""
    due = book = 0.0
    for kind in range(len(market.prices)):
        due += ladders.flows[pool, kind, year] * market.prices[kind, 0]
        book += ladders.book[pool, kind, year] * market.prices[kind, 0]
    return due, book


@rule
def collect_coupons(
    ladders: Ladders, market: BondMarket, year: int, before: Year, now: Year
) -> None:
    """Coupons and redemptions come in; income is those flows plus the change in book value."""
    collected = 0.0
    for pool in range(len(ladders.flows)):
        due, book = due_and_book(ladders, market, pool, year)
        collected += due
        now.bonds_book += book
    now.cash += collected
    now.bond_income = collected + now.bonds_book - before.bonds_book


@seldom_rule
def _gain_on_floaters(ladders: Ladders, market: BondMarket, year: int) -> float:
    """The market value of the floating bonds, less their book value."""
    gain, rates, prices = 0.0, market.prices[FLOATING], market.prices[MARGIN]
    for pool in range(len(ladders.flows)):
        nominal, fixed = ladders.flows[pool, FLOATING, year:], ladders.flows[pool, MARGIN, year:]
        gain -= ladders.book[pool, MARGIN, year]
        for m in range(1, ladders.last_year[0] - year + 1):
            relative = 1.0 if pool == RISKLESS else market.relative_prices[pool - 1, m]
            gain += (nominal[m] * rates[m] + fixed[m] * prices[m]) * relative
    return gain


@rule
def sell_bonds(ladders: Ladders, market: BondMarket, year: int, amount: float, now: Year) -> None:
    share = amount / now.bonds
    if len(market.prices) > MARGIN:
        now.floater_gains += share * _gain_on_floaters(ladders, market, year)
    now.bond_gains += amount - share * now.bonds_book
    for pool in range(ladders.flows.shape[0]):
        for kind in range(ladders.flows.shape[1]):
            flows, book = ladders.flows[pool, kind, year + 1 :], ladders.book[pool, kind, year:]
            for m in range(ladders.last_year[0] - year):
                book[m] *= 1 - share
                flows[m] *= 1 - share
    now.bonds -= amount
    now.bonds_book *= 1 - share
    now.cash += amount


@rule
def buy_bonds(
    ladders: Ladders, market: BondMarket, year: int, amount: float, shares: Floats, now: Year
) -> None:
    """`shares` divide the amount between the lines of the purchases."""
    for line in range(len(ladders.purchase_terms)):
        pool, kind, maturity = ladders.purchase_terms[line]
        _buy_at_par(ladders, market, year, pool, kind, maturity, amount * shares[line])
    now.bonds += amount
    now.bonds_book += amount
    now.cash -= amount


@rule
def _buy_at_par(
    ladders: Ladders,
    market: BondMarket,
    year: int,
    pool: int,
    kind: int,
    maturity: int,
    amount: float,
) -> None:
    """Buy a bond whose coupon makes it worth its nominal. That coupon may be negative.

    A floating bond pays the one-year rate, and `coupon` is then the fixed margin on top of it.
    """
    paid_in = MARGIN if kind == FLOATING else kind
    prices = market.prices[paid_in]
    annuity = floating = relative = 0.0
    for m in range(1, maturity + 1):
        relative = 1.0 if pool == RISKLESS else market.relative_prices[pool - 1, m]
        annuity += prices[m] * relative
        if kind == FLOATING:
            floating += market.prices[FLOATING, m] * relative
    nominal = amount / prices[0]
    coupon = (amount - nominal * (floating + prices[maturity] * relative)) / annuity
    flows, book = ladders.flows[pool, paid_in, year + 1 :], ladders.book[pool, paid_in, year:]
    for m in range(maturity):
        book[m] += nominal
        flows[m] += coupon
        if kind == FLOATING:
            ladders.flows[pool, FLOATING, year + 1 + m] += nominal
    flows[maturity - 1] += nominal
    ladders.last_year[0] = max(ladders.last_year[0], year + maturity)
