"""Options priced on the scenarios must be worth what the model says."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from assumptions.support.arrays import Floats
from assumptions.support.notices import Notice
from esg.curves.curve import Curve
from esg.generator.provenance import PricedOption, Provenance, in_whole_years
from esg.pricing.instruments import Instrument
from esg.pricing.options import SwapOptions
from esg.pricing.volatility import implied_volatilities
from esg.scenarios.paths import Scenarios
from esg.validation.bands import ROUNDING, BandOutcome, Sample

QUOTES, SMILE = Notice("validation.name.quoted_options"), Notice("validation.name.smile")
_RARE_PAYOFF = 0.01  # a year, on an option so far from the money that no scenario reaches it


@dataclass(frozen=True)
class Repriced:
    """An option's normal volatilities; NaN where there is no such price, or no volatility gives it.

    `low` and `high` bound the simulated one.
    """

    instrument: Instrument
    forward: float
    market: float
    model: float
    simulated: float
    low: float
    high: float


def options(paths: Scenarios, curve: Curve, claims: Provenance) -> Iterator[Sample]:
    for name, listed in [(QUOTES, claims.quotes), (SMILE, claims.smile)]:
        reach = paths.horizon, paths.zero_coupon.shape[2] - 1
        if chosen := [each for each in listed if can_be_priced(each.instrument, *reach)]:
            rows = laid_out(tuple(each.instrument for each in chosen), curve)
            firsts = np.searchsorted(rows.owner, np.arange(rows.count))
            last_fixings = np.rint(np.maximum.reduceat(rows.expiry, firsts)).astype(int)
            prices = np.array([each.model_price for each in chosen])
            yield Sample(
                name,
                [option_label(each.instrument) for each in chosen],
                np.add.reduceat(np.maximum(deflated_swaps(paths, rows), 0), firsts, axis=1),
                prices,
                slack=claims.price_tolerance * prices + ROUNDING,
                size=paths.deflator[:, last_fixings],
                rare_value=_RARE_PAYOFF * rows.by_instrument(rows.annuity),
            )


def can_be_priced(instrument: Instrument, horizon: int, longest_tenor: int) -> bool:
    is_swaption = instrument.kind == "swaption"
    last_fixing = instrument.expiry if is_swaption else instrument.maturity - 1
    within = last_fixing <= horizon and (not is_swaption or instrument.tenor <= longest_tenor)
    return within and instrument == in_whole_years(instrument)


def volatilities(
    listed: Sequence[PricedOption], outcome: BandOutcome | None, curve: Curve
) -> list[Repriced]:
    if not listed:
        return []
    points = {point.label: point for point in outcome.points} if outcome else {}
    prices = np.full((len(listed), 5), math.nan)
    for row, each in zip(prices, listed, strict=True):
        row[:2] = each.market_price or math.nan, each.model_price
        whole = each.instrument == in_whole_years(each.instrument)
        if whole and (point := points.get(option_label(each.instrument))):
            row[2:] = point.measured, point.low, point.high
    instruments = [each.instrument for each in listed]
    rows = SwapOptions(instruments, curve)
    implied = [implied_volatilities(rows, column, None).tolist() for column in prices.T]
    return list(map(Repriced, instruments, [each.forward(curve) for each in instruments], *implied))


@lru_cache(maxsize=1024)
def option_label(instrument: Instrument) -> Notice:
    name = instrument.name
    if instrument.kind == "swaption" and instrument.receiver:
        name = Notice("rates.instrument.receiver", expiry=instrument.expiry, tenor=instrument.tenor)
    return Notice("validation.point.option", instrument=name, strike=instrument.strike)


@lru_cache(maxsize=3)
def laid_out(instruments: tuple[Instrument, ...], curve: Curve) -> SwapOptions:
    return SwapOptions(instruments, curve)


def deflated_swaps(paths: Scenarios, rows: SwapOptions) -> Floats:
    """What exercise would bring, gain or loss. Shaped (scenario, swaption or caplet)."""
    payoffs = np.empty((paths.count, len(rows.expiry)))
    for expiry in np.unique(rows.expiry):
        due, year = rows.expiry == expiry, round(expiry)
        payments = rows.payments[due].max()
        fixed_leg = paths.zero_coupon[:, year, 1 : payments + 1] @ rows.flows[due, :payments].T
        payoffs[:, due] = paths.deflator[:, year, None] * rows.sign[due] * (1 - fixed_leg)
    return payoffs
