"""Quotes turned into prices on the study's own curve."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import compress

import numpy as np

from assumptions.quotes import NORMAL_VOL, QuoteTable, read_caps, read_swaptions
from assumptions.support.arrays import Flags, Floats
from assumptions.support.errors import InputError
from assumptions.support.notices import Notice
from esg.calibration.calibration_settings import CalibrationSettings
from esg.calibration.quotes.averaging import averaged
from esg.curves.curve import Curve
from esg.pricing.instruments import Instrument
from esg.pricing.options import SwapOptions
from esg.pricing.volatility import quoted_prices, shift_above

# What multiplies the weight of the quotes of each kind, expiry and tenor.
QuoteWeights = Mapping[tuple[str, float, float], float]
_WORTHLESS = 1e-12


@dataclass(frozen=True)
class Quote:
    """A market price per unit notional. With a weight of 0 it is repriced but not fitted."""

    instrument: Instrument
    price: float
    weight: float = 1.0

    @property
    def terms(self) -> tuple[str, float, float]:
        return self.instrument.kind, self.instrument.expiry, self.instrument.tenor


def reweighted(quotes: Sequence[Quote], weights: QuoteWeights) -> list[Quote]:
    return [replace(each, weight=each.weight * weights.get(each.terms, 1.0)) for each in quotes]


def read_quotes(settings: CalibrationSettings, curve: Curve) -> tuple[list[Quote], list[Notice]]:
    """The caps, then the swaptions, and warnings about their files."""
    files = []
    if settings.caps:
        caps = _averaged(read_caps(settings.caps, settings.quote, settings.cap_period), settings)
        terms = zip(*(caps.table[key] for key in ("kind", "maturity", "index_tenor")), strict=True)
        # The first period's rate is already fixed, so the market leaves its caplet out.
        listed = [Instrument(k, float(p), float(m - p), 0.0, float(p)) for k, m, p in terms]
        files.append((caps, listed))
    if settings.swaptions:
        swaptions = _averaged(read_swaptions(settings.swaptions, settings.quote), settings)
        keys = ("expiry", "tenor", "period", "kind")
        rows = zip(*(swaptions.table[key].tolist() for key in keys), strict=True)
        listed = [Instrument("swaption", e, t, 0.0, p, k == "receiver") for e, t, p, k in rows]
        files.append((swaptions, listed))

    quotes: list[Quote] = []
    warnings: list[Notice] = []
    for file, unstruck in files:
        instruments = _struck(file, unstruck, curve)
        options = SwapOptions(instruments, curve)
        prices = _prices(file, options, settings.shift)
        worthless = _worthless(file, options, prices, settings)
        every = map(Quote, instruments, prices.tolist(), file.table["weight"].tolist())
        quotes += compress(every, ~worthless)
        warnings += file.table.warnings
        if worthless.any():
            place, count = file.place(int(worthless.argmax())), int(worthless.sum())
            warnings.append(Notice("calibration.worthless_quotes", place=place, count=count))
        if settings.shift is not None and not _takes_shift(file):
            warnings.append(Notice("calibration.unused_shift", file=file.table.label))
    return quotes, warnings


def _averaged(file: QuoteTable, settings: CalibrationSettings) -> QuoteTable:
    table, rows, values = averaged(file.table, file.values, settings.average_over)
    return replace(file, table=table, values=values, names=[file.names[row] for row in rows])


def _struck(file: QuoteTable, instruments: list[Instrument], curve: Curve) -> list[Instrument]:
    """A quote with no strike is at the money of the study's curve, or at an offset from it."""
    for index, instrument in enumerate(instruments):
        if instrument.maturity > curve.last_maturity:
            figures = {"option": instrument.name, "years": curve.last_maturity}
            raise InputError.of(file.place(index), "calibration.quote_past_curve", **figures)
    money = np.array([instrument.forward(curve) for instrument in instruments])
    money += np.nan_to_num(file.table["strike_offset"])
    given = file.table["strike"]
    strikes = np.where(np.isnan(given), money, given).tolist()
    return [replace(each, strike=strike) for each, strike in zip(instruments, strikes, strict=True)]


def _takes_shift(file: QuoteTable) -> bool:
    return file.quote in ("lognormal_vol", "shifted_black_vol") and "shift" not in file.table.given


def _prices(file: QuoteTable, options: SwapOptions, shift: float | None) -> Floats:
    if file.quote == "price":
        prices = file.values
        most = quoted_prices(options, np.full(options.count, NORMAL_VOL.high), None)
        for index in np.flatnonzero(prices > most)[:1]:
            raise InputError.of(file.place(index), "calibration.price_too_high")
        return prices
    shifts = None if file.quote == "normal_vol" else _shifts(file, options, shift)
    return quoted_prices(options, file.values, shifts)


def _worthless(
    file: QuoteTable, options: SwapOptions, prices: Floats, settings: CalibrationSettings
) -> Flags:
    """The quotes to leave out: so far from the money that volatility does not move their price.

    A price below the option's value without volatility is a mistake, and is refused.
    """
    intrinsic = options.by_instrument(options.intrinsic)
    # Deep in the money there is still a price to fit, but no longer a volatility.
    worthless = prices < _WORTHLESS + intrinsic * (settings.error == "volatility")
    wrong = (prices < intrinsic - _WORTHLESS) | worthless.all()
    for index in np.flatnonzero(wrong)[:1]:
        figures = {"price": prices[index], "intrinsic": intrinsic[index]}
        raise InputError.of(file.place(index), "calibration.no_time_value", **figures)
    return worthless


def _shifts(file: QuoteTable, options: SwapOptions, shift: float | None) -> Floats:
    if file.quote == "shifted_black_vol" and _takes_shift(file) and shift is None:
        raise InputError.of(file.table.label, "calibration.no_shift")
    shifts = np.nan_to_num(file.table["shift"], nan=shift or 0.0)
    rates = np.minimum(options.forward, options.strike)
    shifted = rates + shifts[options.owner]
    if shifted.min() <= 0:
        row = int(shifted.argmin())
        raise InputError.of(
            file.place(options.owner[row]),
            "calibration.negative_forward",
            shift=shifts[options.owner[row]],
            rate=rates[row],
            year=options.expiry[row],
            least=f"{shift_above(rates.min()):g}",
        )
    return shifts
