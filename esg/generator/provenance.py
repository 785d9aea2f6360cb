"""What a set of scenarios says of itself. It is stored with them, and validation tests it."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import replace
from datetime import date
from itertools import combinations
from typing import Any

import numpy as np
from pydantic import BaseModel, ConfigDict, Field

from esg.calibration.quotes.rate_quotes import Quote
from esg.generator.economy import Economy
from esg.generator.simulation import Simulation
from esg.indices.model import IndexModel
from esg.pricing.instruments import Instrument
from esg.pricing.volatility import implied_volatility
from esg.rates.model import RateModel
from esg.sampling.draws import Draws, Sampling
from esg.scenarios.paths import Measure

SMILE_EXPIRIES = (1, 5, 10, 20)
SMILE_TENOR = 10
SMILE_DEVIATIONS = (-1.2, -0.6, 0.0, 0.6, 1.2)


class _Record(BaseModel):
    model_config = ConfigDict(frozen=True, defer_build=True, allow_inf_nan=False)


class PricedOption(_Record):
    instrument: Instrument
    model_price: float
    market_price: float | None = None


class Provenance(_Record):
    """Scenarios from another generator claim nothing but their measure.

    `correlations` are between drivers, as (first, second, value). `normal_rates` says that the
    rates' driver is normal under Q; what each index adds to the drivers before it always is.
    """

    measure: Measure = "Q"
    valuation_date: date | None = None
    models: dict[str, str] = Field(default_factory=dict)
    parameters: dict[str, dict[str, Any]] = Field(default_factory=dict)
    seed: int | None = None
    sampling: Sampling = "plain"
    group_size: int = 1
    correlations: tuple[tuple[str, str, float], ...] = ()
    normal_rates: bool = False
    price_tolerance: float = 0.0
    quotes: tuple[PricedOption, ...] = ()
    smile: tuple[PricedOption, ...] = ()

    @property
    def model_names(self) -> list[str]:
        return list(dict.fromkeys(self.models.values()))


def describe(
    source: Simulation,
    horizon: int,
    quotes: Sequence[Quote] = (),
    valuation_date: date | None = None,
) -> Provenance:
    """The claims of generated scenarios, with the model's prices of `quotes` and of a smile."""
    economy, rates = source.economy, source.economy.rates
    models: dict[str, RateModel | IndexModel] = {"rates": rates, **economy.indices}
    parameters = {role: model.model_dump(exclude={"curve"}) for role, model in models.items()}
    names = {role: model.name for role, model in models.items()}
    for role in ("credit", "sovereign", "inflation"):
        if other := getattr(economy, role):
            names[role], parameters[role] = other.name, other.parameters
    if source.measure == "P" or economy.growth_optimal_indices:
        parameters["real_world"] = economy.real_world.model_dump(exclude={"overrides"})
    pairs = [
        each for each in combinations(economy.drivers, 2) if economy.correlation.has_key(*each)
    ]
    quoted = [quote.instrument for quote in quotes]
    stand_ins = [each for each in dict.fromkeys(map(in_whole_years, quoted)) if each not in quoted]
    stand_ins = [each for each in stand_ins if each.maturity <= rates.curve.last_maturity]
    return Provenance(
        measure=source.measure,
        valuation_date=valuation_date,
        models=names,
        parameters=parameters,
        seed=source.seed,
        sampling=source.sampling,
        group_size=source.group_size,
        correlations=tuple((*pair, economy.correlation.between(*pair)) for pair in pairs),
        normal_rates=_has_normal_rates(economy),
        price_tolerance=rates.price_tolerance,
        quotes=_priced(rates, quoted + stand_ins, [quote.price for quote in quotes]),
        smile=_priced(rates, _smile(rates, horizon)),
    )


def in_whole_years(instrument: Instrument) -> Instrument:
    """The nearest instrument that yearly scenarios can price."""
    expiry = max(math.floor(instrument.expiry + 0.5), 1)
    tenor = instrument.tenor if instrument.kind == "swaption" else instrument.maturity - expiry
    return replace(instrument, expiry=float(expiry), tenor=float(max(round(tenor), 1)), period=1.0)


def _priced(
    rates: RateModel, instruments: list[Instrument], market_prices: Sequence[float] = ()
) -> tuple[PricedOption, ...]:
    if not instruments:
        return ()
    prices, market = rates.prices(instruments), iter(market_prices)
    return tuple(
        PricedOption(instrument=each, model_price=price, market_price=next(market, None))
        for each, price in zip(instruments, prices, strict=True)
    )


def _smile(rates: RateModel, horizon: int) -> list[Instrument]:
    """Swaptions out of the money on both sides, by multiples of the swap rate's own deviation."""
    curve, found = rates.curve, []
    last = min(horizon, curve.last_maturity - SMILE_TENOR) if rates.is_random else 0
    for expiry in (expiry for expiry in SMILE_EXPIRIES if expiry <= last):
        money = Instrument("swaption", float(expiry), float(SMILE_TENOR), 0.0)
        money = replace(money, strike=money.forward(curve))
        volatility = implied_volatility(money, curve, float(rates.prices([money])[0]))
        for deviations in SMILE_DEVIATIONS:
            strike = money.strike + deviations * volatility * math.sqrt(expiry)
            if strike > -0.5:
                found.append(replace(money, strike=strike, receiver=deviations < 0))
    return found


def _has_normal_rates(economy: Economy) -> bool:
    """Whether the rates' driver is normal under Q. Its cumulant tells, whatever the model."""
    innovation = economy.rates.simulate(Draws(0, 0, 1, 1), 1, 0.0).innovation
    probe = np.array([-0.5])
    return bool(
        innovation and np.allclose(innovation.risk_neutral_cumulant(probe), probe**2 / 2, 1e-12, 0)
    )
