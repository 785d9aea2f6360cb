"""Quotes turned into prices on the study's own curve."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from assumptions.quotes import NORMAL_VOL, QuoteTable, read_caps, read_swaptions
from assumptions.support.arrays import Floats
from assumptions.support.errors import InputError
from assumptions.support.notices import Notice
from esg.calibration.calibration_settings import CalibrationSettings
from esg.curves.curve import Curve
from esg.pricing.instruments import Instrument
from esg.pricing.options import SwapOptions
from esg.pricing.volatility import quoted_prices, shift_above


@dataclass(frozen=True)
class Quote:
    """A market price per unit notional. With a weight of 0 it is repriced but not fitted."""

    instrument: Instrument
    price: float
    weight: float = 1.0


def read_quotes(settings: CalibrationSettings, curve: Curve) -> tuple[list[Quote], list[Notice]]:
    """The caps, then the swaptions, and warnings about their files."""
    files = []
    if settings.caps:
        caps = read_caps(settings.caps, settings.quote, settings.cap_period)
        terms = zip(*(caps.table[key] for key in ("kind", "maturity", "index_tenor")), strict=True)
        # The first period's rate is already fixed, so the market leaves its caplet out.
        listed = [Instrument(k, float(p), float(m - p), 0.0, float(p)) for k, m, p in terms]
        files.append((caps, listed))
    if settings.swaptions:
        swaptions = read_swaptions(settings.swaptions, settings.quote)
        keys = ("expiry", "tenor", "period", "kind")
        rows = zip(*(swaptions.table[key].tolist() for key in keys), strict=True)
        listed = [Instrument("swaption", e, t, 0.0, p, k == "receiver") for e, t, p, k in rows]
        files.append((swaptions, listed))

    quotes: list[Quote] = []
    warnings: list[Notice] = []
    for file, unstruck in files:
        instruments = _struck(file, unstruck, curve)
        prices = _prices(file, SwapOptions(instruments, curve), settings.shift)
        quotes += map(Quote, instruments, prices.tolist(), file.table["weight"].tolist())
        warnings += file.table.warnings
        if settings.shift is not None and not _takes_shift(file):
            warnings.append(Notice("calibration.unused_shift", file=file.table.label))
    return quotes, warnings


def _struck(file: QuoteTable, instruments: list[Instrument], curve: Curve) -> list[Instrument]:
    """A quote with no strike is at the money of the study's curve, or at an offset from it."""
    for index, instrument in enumerate(instruments):
        if instrument.maturity > curve.last_maturity:
            fault = f"the {instrument} ends after the curve's {curve.last_maturity:g} years"
            mend = "Remove this quote, or extend the curve with curve.ultimate_forward_rate."
            raise InputError(file.place(index), fault, mend)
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
        fault = "this price is more than any volatility of rates would give"
        for index in np.flatnonzero(prices > most)[:1]:
            raise InputError(file.place(index), fault, "Name its unit, as in premium_bp.")
    else:
        shifts = None if file.quote == "normal_vol" else _shifts(file, options, shift)
        prices = quoted_prices(options, file.values, shifts)
    intrinsic = options.by_instrument(options.intrinsic)
    for index in np.flatnonzero((prices < intrinsic - 1e-12) | (prices < 1e-12))[:1]:
        fault = (
            f"its price of {prices[index]:.3g} leaves nothing for volatility, as it is worth "
            f"{intrinsic[index]:.3g} without any on this curve"
        )
        raise InputError(file.place(index), fault, "Check its unit and its strike, or remove it.")
    return prices


def _shifts(file: QuoteTable, options: SwapOptions, shift: float | None) -> Floats:
    if file.quote == "shifted_black_vol" and _takes_shift(file) and shift is None:
        mend = "Add a column shift_pct, or the key calibration.shift."
        raise InputError(file.table.label, "its shifted volatilities have no shift", mend)
    shifts = np.nan_to_num(file.table["shift"], nan=shift or 0.0)
    rates = np.minimum(options.forward, options.strike)
    shifted = rates + shifts[options.owner]
    if shifted.min() <= 0:
        row = int(shifted.argmin())
        raise InputError(
            file.place(options.owner[row]),
            f"a lognormal volatility with a shift of {shifts[options.owner[row]]:g} has no meaning "
            f"on a forward or strike of {rates[row]:.3%} (year {options.expiry[row]:.4g})",
            f"Give normal volatilities, or volatilities quoted with a shift of at least "
            f"{shift_above(rates.min()):g} and that shift as calibration.shift or in a column.",
        )
    return shifts
