"""The volatilities that scenarios give to options, with their sampling error.

Each payoff is hedged: the market's delta times the gain on the underlying, whose price is known,
is taken off. That halves the noise at the money, and removes most of it in the money.

Too much volatility makes that payoff too skewed to test, and would so hide itself. Each option is
therefore also priced by parity from the put or the payer, whose deflated payoff has no long tail.
"""

from __future__ import annotations

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy import special

from assumptions.support.arrays import Floats
from assumptions.support.notices import Notice
from esg.calibration.quotes.call_quotes import Calls
from esg.curves.curve import Curve
from esg.generator.provenance import in_whole_years
from esg.pricing.instruments import Instrument
from esg.pricing.options import SwapOptions
from esg.pricing.volatility import implied_volatilities, quoted_prices
from esg.scenarios.names import series_name
from esg.scenarios.paths import INDICES, Scenarios, ScenarioSource
from esg.validation.bands import BandOutcome, Sample
from esg.validation.checks.repricing import can_be_priced, deflated_swaps, option_label
from esg.validation.market.quotes import CallQuote, Market, RateQuote

# The options at the money whose volatilities are reported where nothing is quoted.
REPORTED_EXPIRIES = (1, 5, 10, 20)
REPORTED_TENOR = 10
# An option is tested if the market expects this many scenarios on each side of its strike.
_FEWEST_EACH_SIDE = 20
_ANY_VOLATILITY = 0.01  # at the money, the hedge hardly depends on it


class Volatility(NamedTuple):
    """An option's volatility: normal for rates, Black's for an index, and NaN where unknown.

    `kind` is "swaptions", "caps", "equity" or "property". With sampling error, the scenarios' true
    volatility lies from `low` to `high`. `expiry` is a cap's last fixing.
    """

    kind: str
    name: Notice
    expiry: float
    market: float
    simulated: float
    standard_error: float
    low: float
    high: float
    weight: float
    tested: bool
    instrument: Instrument | None = None

    @property
    def is_of_rates(self) -> bool:
        return self.instrument is not None

    @property
    def is_quoted(self) -> bool:
        return math.isfinite(self.market)

    @property
    def error(self) -> float:
        """As a share of the market's volatility. At the money, it is also the price's."""
        return self.simulated / self.market - 1 if self.market else math.nan


class MarketOptions:
    """The market's options that these scenarios can price, and others where it has none."""

    def __init__(self, market: Market, source: ScenarioSource, horizon: int, tenor: int) -> None:
        curve, self._curve = source.curve, source.curve
        self._is_under_q = source.measure == "Q"
        self._least_odds = _FEWEST_EACH_SIDE / source.count if source.is_random else 0.0
        rates = [
            (quote, _yearly(quote.instrument, curve, horizon, tenor)) for quote in market.rates
        ]
        self._rates = [(quote, yearly) for quote, yearly in rates if yearly]
        self._calls = [call for call in market.calls if call.expiry <= horizon]
        self._beyond: list[RateQuote | CallQuote] = [quote for quote, each in rates if not each]
        self._beyond += [call for call in market.calls if call.expiry > horizon]
        self._add_unquoted(horizon, tenor)

        rows = self._rows = SwapOptions([yearly for _, yearly in self._rates], curve)
        self._firsts = np.searchsorted(rows.owner, np.arange(rows.count))
        normal = _known([quote.volatility for quote, _ in self._rates])
        deviations = normal[rows.owner] * np.sqrt(rows.expiry)
        self._rate_deltas = special.ndtr(rows.sign * (rows.forward - rows.strike) / deviations)
        expiries = np.array([call.expiry for call in self._calls], dtype=float)
        strikes = np.array([call.strike for call in self._calls])
        black = _known([call.volatility for call in self._calls])
        self._priced = Calls(expiries, strikes, black, np.ones(len(black)))
        self._prices = np.append(quoted_prices(rows, normal, None), self._priced.prices)
        self._labels = [_name(quote) for quote in self._quotes]

    def _add_unquoted(self, horizon: int, tenor: int) -> None:
        expiries = [expiry for expiry in REPORTED_EXPIRIES if expiry <= horizon]
        for expiry in expiries if not self._rates else ():
            length = int(min(REPORTED_TENOR, tenor, self._curve.last_maturity - expiry))
            if length > 0:
                money = Instrument("swaption", float(expiry), float(length), 0.0)
                money = replace(money, strike=money.forward(self._curve))
                self._rates.append((RateQuote(money, math.nan), money))
        for name in INDICES:
            if all(call.series != name for call in self._calls):
                self._calls += [CallQuote(name, expiry, 1.0, math.nan) for expiry in expiries]

    @property
    def _quotes(self) -> list[RateQuote | CallQuote]:
        return [*(quote for quote, _ in self._rates), *self._calls]

    def payoffs(self, paths: Scenarios) -> Sample:
        """Deflated, with the market's prices as their means: all hedged, then all by parity."""
        rows, calls = self._rows, self._priced
        swaps = deflated_swaps(paths, rows)
        today = rows.sign * rows.annuity * (rows.forward - rows.strike)
        years = calls.expiries.astype(int)
        indices = np.column_stack([paths.indices[c.series][:, c.expiry] for c in self._calls])
        forwards = paths.deflator[:, years] * (
            indices - calls.strikes / self._curve.discount(years)
        )

        def hedged(rate_deltas: Floats, call_deltas: Floats | float) -> list[Floats]:
            on_rates = np.maximum(swaps, 0) - rate_deltas * (swaps - today)
            on_indices = np.maximum(forwards, 0) - call_deltas * (forwards - (1 - calls.strikes))
            return [np.add.reduceat(on_rates, self._firsts, axis=1), on_indices]

        values = hedged(self._rate_deltas, special.ndtr(calls.deviations_from_the_money))
        values += hedged((1 - rows.sign) / 2, 1.0)
        dates = [round(_last_fixing(yearly)) for _, yearly in self._rates] + years.tolist()
        size = paths.deflator[:, dates * 2]
        if self._is_under_q:  # a payer then pays only where the deflator is small
            size[:, len(dates) :][:, : rows.count] = 1.0
        name, prices = Notice("validation.name.quoted_options"), np.tile(self._prices, 2)
        return Sample(name, self._labels * 2, np.hstack(values), prices, 0.0, size)

    def volatilities(self, prices: BandOutcome) -> list[Volatility]:
        """From the outcome of `payoffs`. The options that are out of reach come last."""
        count = len(self._labels)
        points = [
            by_parity if by_parity.trusted and not hedged.trusted else hedged
            for hedged, by_parity in zip(prices.points[:count], prices.points[count:], strict=True)
        ]
        measured, error, expected, low, high, trusted = (
            np.array([getattr(point, key) for point in points])
            for key in ("measured", "standard_error", "expected", "low", "high", "trusted")
        )
        ranges = measured, measured + error, measured - high + expected, measured + expected - low
        implied = np.column_stack([self._implied(each) for each in ranges]).tolist()
        sides = np.minimum(self._rate_deltas, 1 - self._rate_deltas)
        odds = np.append(
            np.maximum.reduceat(sides, self._firsts),
            special.ndtr(-np.abs(self._priced.deviations_from_the_money)),
        )
        usable = ((trusted > 0) & (odds >= self._least_odds)).tolist()
        found = list(map(_volatility, self._quotes, implied, usable))
        return found + [_volatility(quote, [math.nan] * 4, False) for quote in self._beyond]

    def _implied(self, prices: Floats) -> Floats:
        """A price with no time value has a volatility of 0."""
        rows, rates = self._rows, prices[: self._rows.count]
        is_flat = rates <= rows.by_instrument(rows.intrinsic) + 1e-12
        normal = np.where(is_flat, 0.0, implied_volatilities(rows, rates, None))
        black = self._priced.implied_by(prices[rows.count :] - 1e-12)
        return np.where(np.isfinite(prices), np.append(normal, black), np.nan)


def _known(volatilities: list[float]) -> Floats:
    return np.maximum(np.nan_to_num(np.array(volatilities), nan=_ANY_VOLATILITY), 1e-12)


def _yearly(quoted: Instrument, curve: Curve, horizon: int, tenor: int) -> Instrument | None:
    """The same option with yearly periods, as far from the money; None if there is none.

    A cap on the 6-month rate is so read as a quote for the cap on the one-year rate.
    """
    yearly = in_whole_years(quoted)
    same_start = quoted.kind != "swaption" or yearly.expiry == quoted.expiry
    same_end = math.isclose(yearly.maturity, quoted.maturity)
    if not (same_start and same_end and yearly.maturity <= curve.last_maturity):
        return None
    yearly = replace(yearly, strike=quoted.strike + yearly.forward(curve) - quoted.forward(curve))
    return yearly if can_be_priced(yearly, horizon, tenor) else None


def _last_fixing(option: Instrument) -> float:
    return option.expiry if option.kind == "swaption" else option.maturity - option.period


def _name(quote: RateQuote | CallQuote) -> Notice:
    if isinstance(quote, RateQuote):
        return option_label(quote.instrument)
    terms = {"expiry": quote.expiry, "strike": quote.strike}
    return Notice("validation.point.call", index=series_name(quote.series), **terms)


def _volatility(quote: RateQuote | CallQuote, implied: list[float], usable: bool) -> Volatility:
    option = quote.instrument if isinstance(quote, RateQuote) else None
    if isinstance(quote, CallQuote):
        kind, expiry = quote.series, float(quote.expiry)
    else:
        kind = "swaptions" if quote.instrument.kind == "swaption" else "caps"
        expiry = _last_fixing(quote.instrument)
    tested = usable and quote.weight > 0 and quote.volatility > 0
    simulated, one_error_up, low, high = implied
    figures = quote.volatility, simulated, one_error_up - simulated, low, high, quote.weight
    return Volatility(kind, _name(quote), expiry, *figures, tested, option)
