"""The thesis' section 3.4: the quantiles of half equity and half a zero-coupon bond."""

from __future__ import annotations

import numpy as np
from scipy import special

from assumptions.support.arrays import Floats
from esg import Scenarios, Simulation
from euroalm.closed_forms.surrender import Cir
from euroalm.reproduction.sampling import Effort, histogram, observed, quantile_of
from euroalm.reproduction.thesis.contract import cir_economy
from euroalm.reproduction.thesis.listings import portfolio_values
from reports.papers.results import ChartSeries, Panel, PaperChart, PaperTable
from reports.papers.rows import PaperRow, Verdict, checked

# Section 3.4.1, rounded to four decimals.
QUANTILES = {
    0.005: "1.0873",
    0.01: "1.0966",
    0.02: "1.1067",
    0.03: "1.1191",
    0.04: "1.1233",
    0.05: "1.1233",
    0.1: "1.1386",
    0.5: "1.1921",
    0.9: "1.2467",
    0.95: "1.2632",
    0.96: "1.2688",
    0.97: "1.2750",
    0.98: "1.2832",
    0.99: "1.2962",
    0.995: "1.3074",
}
PUBLISHED_PATHS = 10_000
# Under P, k = 1.5 and theta = 1%. The thesis' lambda of 1 adds to the speed under Q.
RATES = Cir(2.5, 0.015 / 2.5, 0.1, 0.01)

_STATED = (
    "Half equity and half a 30-year zero-coupon, after five years, with the parameters of 3.3. "
    "These have no correlation, and the bond moves too little for one to matter. The published "
    "quantiles, here to four decimals, are those of a nearly normal law with a deviation of 0.04. "
    "The stated equity volatility of 100% cannot give that, nor drifts of 1% a median gain of 19%. "
    "Two different laws cross somewhere, so a single quantile that agrees does not count."
)
_LISTED = (
    "The listing B.1 gives its shocks a deviation of dt where it must be sqrt(dt), and leaves the "
    "weight off one equity term. It is run here for one year, as the title of annex A says, and "
    "from a short rate of 100%. The listing has 1%: that start is inferred, as it gives the "
    "published level. The lines for 3% and 4% seem to have slipped by one, since the thesis prints "
    "the same figure for 4% and 5%."
)


def _quantiles(values: Floats, match: Verdict) -> list[PaperRow]:
    rows = []
    for level, printed in QUANTILES.items():
        found = quantile_of(values, level)
        theirs = found.standard_error * (len(values) / PUBLISHED_PATHS) ** 0.5
        rows.append(checked(f"Quantile at {level:.1%}", printed, found, theirs, match))
    if sum(row.verdict is match for row in rows) < len(rows) / 2:
        return [row._replace(verdict=Verdict.NOT_REPRODUCED) for row in rows]
    return rows


def two_assets(effort: Effort) -> list[PaperTable]:
    economy = cir_economy(RATES, risk_price=1.0, drift=0.01, volatility=1.0, correlation=0.0)
    count = effort.paths(40_000)
    bond_cost = economy.curve.discount(30)

    def worth(paths: Scenarios) -> Floats:
        return (paths.indices["equity"][:, 5] + paths.zero_coupon[:, 5, 25] / bond_cost) / 2

    stated = observed(Simulation(economy, count, measure="P"), 5, 25, worth)
    listed = portfolio_values(np.random.default_rng(1), count, RATES, weight=0.5, first_rate=1.0)
    as_stated = _quantiles(stated, Verdict.REPRODUCED)
    as_listed = _quantiles(listed, Verdict.WITH_ERROR)

    normal, edges = special.ndtri(list(QUANTILES)), np.linspace(0.4, 1.6, 97)
    laws = [histogram("As stated", stated, edges), histogram("As listed", listed, edges)]
    quantiles = [
        ChartSeries("As listed", normal, [row.computed for row in as_listed]),
        ChartSeries("Published", normal, list(map(float, QUANTILES.values())), "reference points"),
    ]
    panels = [
        Panel("Share of paths, up to a value of 1.6", "Value of the portfolio", "", laws, "y"),
        Panel("Quantiles", "Normal quantile", "Value of the portfolio", quantiles),
    ]
    chart = PaperChart(
        "Figure 3.6. The portfolio as the text states it and as it is listed.", panels
    )
    return [
        PaperTable("3.4, the two-asset portfolio as stated", as_stated, _STATED),
        PaperTable("3.4, the two-asset portfolio as listed", as_listed, _LISTED, [chart]),
    ]
