"""The ISFA course's chapter 6: what jumps do to a call and to target capital."""

from __future__ import annotations

import math

import numpy as np

from assumptions.support.arrays import Floats
from esg.pricing.merton import merton
from euroalm.closed_forms.ruin import AssetLiabilityModel
from euroalm.reproduction.sampling import Effort
from reports.papers.results import ChartSeries, Panel, PaperChart, PaperTable
from reports.papers.rows import PaperUnit, Verdict, alone, checked

RATE = math.log(1.08)
_SHARES = np.linspace(0, 1, 41)
_SHARE_LABEL = "Share of variance from jumps"


def _model(
    variance: float, share: float, intensity: float, compensated: bool = False
) -> AssetLiabilityModel:
    """A return of 8%, whose variance comes from jumps for `share`."""
    jump = share * variance / intensity
    drift = RATE - compensated * intensity * math.expm1(jump / 2)
    return AssetLiabilityModel(
        drift, math.sqrt((1 - share) * variance), 0, 0, intensity, math.sqrt(jump)
    )


def _call(strike: Floats | float, share: float, compensated: bool = True) -> Floats:
    model = _model(0.25**2, share, 1)
    forward = 108 if compensated else 108 * math.exp(math.expm1(model.jump_volatility**2 / 2))
    return merton(forward, strike, model.asset_volatility, 1, 1, 0, model.jump_volatility) / 1.08


def _below(model: AssetLiabilityModel, prices: Floats) -> Floats:
    """The distribution function, after a year, of an asset bought at 100."""
    return np.array([model.ruin_at(100 / price, 1) for price in prices])


def calls(_: Effort) -> list[PaperTable]:
    share = 0.2**2 / 0.25**2
    models = {"Black-Scholes": _model(0.25**2, 0, 1), "Merton": _model(0.25**2, share, 1, True)}
    uncompensated = float(_call(110, share, compensated=False))
    rows = [
        checked("Black-Scholes", "9.15", float(_call(110, 0))),
        checked("Merton", "9.76", float(_call(110, share))),
        checked("Merton with no compensator", "9.76", uncompensated, match=Verdict.WITH_ERROR),
        *(
            checked(f"{name}: probability of exercise", "42%", 1 - model.ruin_at(100 / 110, 1))
            for name, model in models.items()
        ),
    ]
    note = (
        "Spot 100, strike 110, one year, r = ln 1.08 and a total volatility of 25%. Black-Scholes "
        "differs by one in the last digit. The printed Merton price is near the one that leaves "
        "out the jumps' compensator, so that the asset earns more than the rate."
    )
    returns, strikes = np.linspace(-1, 1, 201), np.linspace(60, 160, 51)
    densities = [
        ChartSeries(name, returns, np.gradient(_below(model, 100 * np.exp(returns)), returns))
        for name, model in models.items()
    ]
    by_share, by_strike = [], []
    for name, compensated in [("Merton", True), ("Merton with no compensator", False)]:
        prices = [float(_call(110, each, compensated)) for each in _SHARES]
        by_share.append(ChartSeries(name, _SHARES, prices))
        gaps = _call(strikes, share, compensated) / _call(strikes, 0) - 1
        by_strike.append(ChartSeries(name, strikes, gaps))
    panels = [
        Panel("Density", "Log return", "", densities, "x"),
        Panel("Call at 110", _SHARE_LABEL, "", by_share, "x"),
        Panel("Call over Black-Scholes", "Strike", "", by_strike, "y"),
    ]
    chart = PaperChart("Figures 7 to 9. The two models at the same total variance.", panels)
    return [PaperTable("6.3, a call with and without jumps", rows, note, [chart])]


def capital_with_jumps(_: Effort) -> list[PaperTable]:
    def capital(share: float, compensated: bool = False) -> float:
        return _model(0.16, share, 1.5, compensated).target_capital(100, 0.01)

    rows, lines = [alone("Target capital with no jumps", capital(0), PaperUnit(1))], []
    for name, compensated in [("The course's drift", False), ("Mean return held at 8%", True)]:
        shortfall = 1 - capital(0) / capital(0.5, compensated)
        rows.append(checked(f"{name}: shortfall of Black-Scholes", "13.5%", shortfall))
        lines.append(ChartSeries(name, _SHARES, [capital(share, compensated) for share in _SHARES]))
    note = (
        "A liability of 100, a ruin limit of 1%, a volatility of 40%, and 1.5 jumps a year that "
        "carry half of the variance. Neither convention for the drift gives the printed shortfall."
    )
    prices = np.linspace(20, 260, 241)
    laws = [
        ChartSeries(name, prices, _below(_model(0.16, share, 1.5), prices))
        for name, share in [("No jumps", 0), ("Jumps only", 1)]
    ]
    panels = [
        Panel("Distribution after a year", "Price", "", laws, "y"),
        Panel("Target capital", _SHARE_LABEL, "", lines, "x"),
    ]
    chart = PaperChart("Figures 10 and 11. Jumps at a constant total variance.", panels)
    return [PaperTable("6.4.3, target capital with jumps", rows, note, [chart])]
