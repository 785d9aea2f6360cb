"""The CIR paper's calibrations (tables 1 to 3), on stand-ins for its private quotes."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from esg.calibration.quotes.rate_quotes import Quote
from esg.calibration.rates.fit import fit_rates
from esg.calibration.results import Calibration
from esg.curves.curve import Curve
from esg.pricing.instruments import Instrument
from esg.pricing.volatility import black_price, implied_volatility
from esg.rates.model import RateModel
from esg.rates.square_root.cir2_plus_plus import Cir2PlusPlus
from esg.rates.square_root.cir_plus_plus import CirPlusPlus
from euroalm.reproduction.armel_planchet.published import (
    CIR,
    CIR2,
    CIR2_FITS,
    CIR2_STARTS,
    MARKETS,
    STARTS,
    Market,
    cir_fit,
    published_cir,
    published_cir2,
)
from euroalm.reproduction.sampling import Effort
from reports.papers.results import ChartSeries, Panel, PaperChart, PaperTable
from reports.papers.rows import PaperRow, PaperUnit, alone, beside

EXAMPLE = "paper-2017"
_SOURCE_SHIFT = 0.01
# No tenor of 1: at an expiry of 10, the published set gives more than any Black volatility would.
_INSTRUMENTS = {
    "caps": [Instrument("cap", 1, maturity - 1, 0) for maturity in range(2, 11)],
    "swaptions": [Instrument("swaption", e, t, 0) for e in (1, 2, 5, 10) for t in (2, 5, 10)],
}
_SYMBOLS = {"mean_reversion": "k", "long_run_level": "theta", "volatility": "sigma"}
_STAND_INS = (
    "The authors' quotes are not public. The stand-ins are the Black volatilities, at a shift of "
    "1%, of the prices that the published CIR++ set for that shift and a start of 1% gives to "
    "annual at-the-money caps of 2 to 10 years, and to swaptions with expiries of 1, 2, 5 and 10 "
    "years and tenors of 2, 5 and 10. As in the paper they are then read with each shift, on "
    "EIOPA's curve of 31 December 2017, and fitted by absolute errors under Feller's condition. So "
    "that set comes back by construction, and the fit errors are smaller than on real quotes. "
    "Prices barely identify theta, so look at the price gap: the distance between the prices of "
    "the published set and of the refitted one, relative to the former."
)


def stand_in_quotes(market: Market, curve: Curve) -> list[Quote]:
    source = published_cir(market._replace(shift=_SOURCE_SHIFT), curve)
    struck = [replace(each, strike=each.forward(curve)) for each in _INSTRUMENTS[market.quotes]]
    quotes = []
    for instrument, price in zip(struck, source.prices(struck), strict=True):
        volatility = implied_volatility(instrument, curve, price, _SOURCE_SHIFT)
        quotes.append(Quote(instrument, black_price(instrument, curve, volatility, market.shift)))
    return quotes


def refit(
    model: type[RateModel], market: Market, curve: Curve, held: Mapping[str, float] | None = None
) -> Calibration:
    quotes = stand_in_quotes(market, curve)
    rates = fit_rates(model, curve, quotes, held, "absolute", feller=True)
    prices = rates.prices([quote.instrument for quote in quotes])
    return Calibration(rates, (), tuple(quotes), prices, {}, [])


def _rows(
    label: str, names: Sequence[str], printed: Sequence[str], fit: Calibration, published: RateModel
) -> list[PaperRow]:
    rows = []
    for name, figure in zip(names, printed, strict=False):
        stem = name.rstrip("_12")
        symbol = _SYMBOLS[stem] + name.removeprefix(stem).replace("_", " ")
        rows.append(beside(f"{label}: {symbol}", figure, fit.parameters[name]))
    rows.append(beside(f"{label}: fit error", printed[-1], fit.relative_squared_error or 0.0))
    prices = published.prices([quote.instrument for quote in fit.quotes])
    gap = np.linalg.norm(prices - fit.model_prices) / np.linalg.norm(prices)
    return [*rows, alone(f"{label}: price gap", float(gap), PaperUnit(1, "%"))]


def _cap_prices(caption: str, fits: Mapping[Market, tuple[Calibration, RateModel]]) -> PaperChart:
    panels = []
    for market, (fit, published) in fits.items():
        caps = [quote.instrument for quote in fit.quotes]
        years = [cap.maturity for cap in caps]
        lines = [
            ChartSeries("Refitted", years, fit.model_prices),
            ChartSeries("Published parameters", years, published.prices(caps)),
            ChartSeries(
                "Stand-in quotes", years, [q.price for q in fit.quotes], "reference points"
            ),
        ]
        panels.append(Panel(str(market), "Maturity", "", lines, "y"))
    return PaperChart(f"{caption} Prices of caps, as shares of the notional.", panels)


def one_factor_fits(effort: Effort) -> list[PaperTable]:
    curve, caps = effort.study(EXAMPLE).curve, {}
    rows: dict[str, list[PaperRow]] = {kind: [] for kind in _INSTRUMENTS}
    for market in effort.some(MARKETS):
        for start in STARTS:
            fit = refit(CirPlusPlus, market, curve, {"initial_value": start})
            published = published_cir(market, curve, start)
            label = f"shift {100 * market.shift:g}%, start {100 * start:g}%"
            rows[market.quotes] += _rows(label, CIR, cir_fit(market, start), fit, published)
            if (market.quotes, start) == ("caps", 0.01):
                caps[market] = fit, published
    chart = _cap_prices("Figure 9.", caps)
    return [
        PaperTable("Table 1, CIR++ on caps", rows["caps"], _STAND_INS, [chart], grid=True),
        PaperTable("Table 2, CIR++ on swaptions", rows["swaptions"], grid=True),
    ]


def two_factor_fits(effort: Effort) -> list[PaperTable]:
    curve, rows, caps = effort.study(EXAMPLE).curve, [], {}
    for market in effort.some(MARKETS):
        fit, published = (
            refit(Cir2PlusPlus, market, curve, CIR2_STARTS),
            published_cir2(market, curve),
        )
        rows += _rows(str(market), CIR2, CIR2_FITS[market], fit, published)
        if market.quotes == "caps":
            caps[market] = fit, published
    note = "On the same stand-ins. Quotes made by one factor cannot identify two: compare prices."
    return [PaperTable("Table 3, CIR2++", rows, note, [_cap_prices("Figure 18.", caps)], grid=True)]
