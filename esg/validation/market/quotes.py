"""The market that scenarios are held to: the study's quotes, as volatilities."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from esg.calibration.quotes.call_quotes import quoted_calls
from esg.curves.curve import Curve
from esg.generator.market_settings import MarketSettings, market_quotes
from esg.pricing.instruments import Instrument
from esg.pricing.options import SwapOptions
from esg.pricing.volatility import implied_volatilities
from esg.scenarios.paths import INDICES


class RateQuote(NamedTuple):
    """A cap, a floor or a swaption, with its normal volatility."""

    instrument: Instrument
    volatility: float
    weight: float = 1.0


class CallQuote(NamedTuple):
    """A call on an index, with Black's volatility. `strike` is a share of the forward."""

    series: str
    expiry: int
    strike: float
    volatility: float
    weight: float = 1.0


class Market(NamedTuple):
    rates: tuple[RateQuote, ...] = ()
    calls: tuple[CallQuote, ...] = ()


NO_MARKET = Market()


def read_market(settings: MarketSettings, curve: Curve) -> Market:
    """The quotes of `[calibration]`, whether or not a model is fitted to them."""
    rates, calls = list[RateQuote](), list[CallQuote]()
    if quotes := market_quotes(settings, curve):
        instruments = [quote.instrument for quote in quotes]
        prices = np.array([quote.price for quote in quotes])
        implied = implied_volatilities(SwapOptions(instruments, curve), prices, None).tolist()
        rates += map(RateQuote, instruments, implied, [quote.weight for quote in quotes])
    for name in INDICES:
        if table := settings.calibration.calls_on(name):
            income_yield = settings.index_settings()[name].income_yield
            found = quoted_calls(table, curve, income_yield, settings.calibration.average_over)[0]
            columns = found.expiries, found.strikes, found.implied, found.weights
            rows = zip(*(column.tolist() for column in columns), strict=True)
            calls += [CallQuote(name, round(expiry), *others) for expiry, *others in rows]
    return Market(tuple(rates), tuple(calls))
