"""The market's conventions: Bachelier's normal and Black's shifted lognormal volatilities."""

from __future__ import annotations

import math

import numpy as np

from assumptions.support.arrays import Floats
from assumptions.support.errors import InputError
from assumptions.support.special import ndtr
from esg.curves.curve import Curve
from esg.pricing.instruments import Instrument
from esg.pricing.options import SwapOptions

_TINY = 1e-100
_BISECTIONS = 60


def bachelier(forward: Floats, strike: Floats, deviation: Floats, sign: Floats | int) -> Floats:
    """E[max(sign (F - K), 0)] for a normal F."""
    gap, deviation = sign * (forward - strike), np.maximum(deviation, _TINY)
    reach = gap / deviation
    return gap * ndtr(reach) + deviation * np.exp(-(reach**2) / 2) / math.sqrt(2 * math.pi)


def black(forward: Floats, strike: Floats, deviation: Floats, sign: Floats | int) -> Floats:
    """E[max(sign (F - K), 0)] for a lognormal F; `deviation` is that of its logarithm."""
    deviation = np.maximum(deviation, _TINY)
    upper = np.log(forward / np.maximum(strike, _TINY)) / deviation + deviation / 2
    odds = ndtr(sign * upper), ndtr(sign * (upper - deviation))
    return sign * (forward * odds[0] - strike * odds[1])


def quoted_prices(options: SwapOptions, volatilities: Floats, shift: Floats | None) -> Floats:
    """Prices from one volatility, and one shift, for each instrument; normal with no shift."""
    deviation = volatilities[options.owner] * np.sqrt(options.expiry)
    formula, added = (bachelier, 0.0) if shift is None else (black, shift[options.owner])
    rates = formula(options.forward + added, options.strike + added, deviation, options.sign)
    return options.by_instrument(options.annuity * rates)


def implied_volatilities(options: SwapOptions, prices: Floats, shift: Floats | None) -> Floats:
    """The inverse of `quoted_prices`; NaN where no volatility gives the price."""
    low, high = np.zeros(options.count), np.full(options.count, 1.0 if shift is None else 20.0)
    floor, ceiling = quoted_prices(options, low, shift), quoted_prices(options, high, shift)
    for _ in range(_BISECTIONS):
        middle = (low + high) / 2
        cheap = quoted_prices(options, middle, shift) < prices
        low, high = np.where(cheap, middle, low), np.where(cheap, high, middle)
    return np.where((prices >= floor) & (prices < ceiling), low, np.nan)


def normal_volatilities(options: SwapOptions, prices: Floats) -> Floats:
    """As a fit needs them: 0 for a price with no time value, and 1 for one that is out of reach."""
    if len(options.owner) == options.count and np.allclose(
        options.forward, options.strike, rtol=0, atol=1e-14
    ):
        return prices / (options.annuity * np.sqrt(options.expiry / (2 * math.pi)))
    found = implied_volatilities(options, prices, None)
    return np.where(np.isnan(found), prices > options.by_instrument(options.intrinsic), found)


def bachelier_price(instrument: Instrument, curve: Curve, volatility: float) -> float:
    return float(quoted_prices(SwapOptions([instrument], curve), np.array([volatility]), None)[0])


def black_price(
    instrument: Instrument, curve: Curve, volatility: float, shift: float = 0.0
) -> float:
    options = SwapOptions([instrument], curve)
    require_positive_rates(options, shift, str(instrument))
    return float(quoted_prices(options, np.array([volatility]), np.array([shift]))[0])


def implied_volatility(
    instrument: Instrument, curve: Curve, price: float, shift: float | None = None
) -> float:
    """The normal volatility or, given a shift, Black's. NaN where none gives the price."""
    options, shifts = SwapOptions([instrument], curve), None
    if shift is not None:
        require_positive_rates(options, shift, str(instrument))
        shifts = np.array([shift])
    return float(implied_volatilities(options, np.array([price]), shifts)[0])


def shift_above(lowest_rate: float) -> float:
    """The first multiple of 0.1% that makes a rate positive."""
    return (math.floor(-lowest_rate * 1000 + 1e-6) + 1) / 1000


def require_positive_rates(options: SwapOptions, shift: float, place: str) -> None:
    lowest = float(np.minimum(options.forward, options.strike).min())
    if lowest + shift <= 0:
        least = f"{shift_above(lowest):g}"
        raise InputError.of(place, "rates.not_lognormal", shift=shift, lowest=lowest, least=least)
