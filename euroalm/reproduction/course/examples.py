"""The ISFA course's worked examples."""

from __future__ import annotations

import numpy as np

from assumptions.mortality.life_tables import bundled_table
from esg.curves.curve import FlatCurve
from euroalm.closed_forms.capital import TwoAssets, Vasicek, best_allocation
from euroalm.closed_forms.guarantee import one_period_margin
from euroalm.closed_forms.mortality_margin import Claims, death_claims
from euroalm.reproduction.course.jumps import calls, capital_with_jumps
from euroalm.reproduction.sampling import Effort
from reports.papers.results import ChartSeries, Panel, PaperChart, PaperTable
from reports.papers.rows import PaperUnit, alone, checked

CITATION = "ISFA, Modèles financiers et analyses de risque dynamiques, course notes."


def one_period_contract(_: Effort) -> list[PaperTable]:
    value = one_period_margin(100, {0.2: 0.75, -0.2: 0.25}, guaranteed_rate=0, profit_share=0.5)
    certain = one_period_margin(100, {0.1: 1}, guaranteed_rate=0, profit_share=0.5)
    rows = [
        checked("Value to the insurer", "2.27", value),
        checked("In the certainty-equivalent scenario", "4.54", certain),
        checked("Cost of the options", "2.27", certain - value),
    ]
    return [PaperTable("4.1, the one-period contract", rows)]


def surrender_example(_: Effort) -> list[PaperTable]:
    bond, two_years = FlatCurve(0.03).discount([8, 2])
    rows = [
        checked("Eight-year zero-coupon at 3%", "0.7894", bond),
        checked("Nominal bought with 100", "126.68", 100 / bond),
        checked("Surrender value after two years", "106.09", 100 / two_years),
        checked("The bonds then, at 5%", "94.53", 100 / bond * FlatCurve(0.05).discount([6])[0]),
    ]
    return [PaperTable("4.4.1, the surrender example", rows)]


def allocation(_: Effort) -> list[PaperTable]:
    markets = {
        "Fixed rate": TwoAssets(0.08, 0.25, 0.04),
        "Vasicek rate": TwoAssets(0.08, 0.25, Vasicek(0.2, 0.04, 0.01, 0.04)),
    }
    rows = []
    for name, market in markets.items():
        best = best_allocation(market, 1, 0.005)
        rows.append(alone(f"{name}: risky weight at full coverage", best, PaperUnit(2, "%")))
    panels = []
    for title, highest in [("All coverages", 1.9), ("Near full coverage", 1.02)]:
        coverages = np.linspace(0.975, highest, 16)
        lines = [
            ChartSeries(name, coverages, [best_allocation(market, c, 0.005) for c in coverages])
            for name, market in markets.items()
        ]
        panels.append(Panel(title, "Assets over the liability", "Risky weight", lines, "xy"))
    note = (
        "The course gives a graph for a drift of 8%, a volatility of 25%, a rate of 4% and a ruin "
        "limit of 0.5%. It has no example with a random rate (5.2.3): this one is invented, with "
        "mean reversion 0.2, volatility 1%, a level of 4% and no correlation."
    )
    chart = PaperChart("Figure 2. The best allocation by coverage, without borrowing.", panels)
    return [PaperTable("5.2, the allocation under a ruin limit", rows, note, [chart])]


def mortality_margin(_: Effort) -> list[PaperTable]:
    rates = bundled_table("TF00-02").rates[0, 20:71]
    pooled, lives = death_claims(10_000, rates, 0.75), 10_000 * len(rates)
    apart = Claims(*np.sum([death_claims(10_000, rate, 0.75) for rate in rates], axis=0))
    rows = [
        checked("Mean claims", "0.2801%", pooled.mean / lives),
        checked("75% quantile", "0.2835%", pooled.quantile / lives),
        checked("Margin over the mean", "1.76%", pooled.margin),
        checked("Rate with the risk premium", "5.27%", pooled.rate_with_premium(0.04)),
        checked("Age by age: 75% quantile", "0.3099%", apart.quantile / lives),
        checked("Age by age: margin", "10.13%", apart.margin),
        checked("Age by age: rate with the premium", "15.07%", apart.rate_with_premium(0.04)),
    ]
    note = (
        "10,000 lives at each age from 20 to 70, on TF 00-02. The printed figures do not agree "
        "with each other: 0.2835 is 1.2% above 0.2801, not 1.76%. Both printed quantiles lie the "
        "same distance below the computed ones, and both printed margins are the computed loading "
        "over the printed quantile, not over the mean."
    )
    return [PaperTable("5.3.2, the mortality risk margin", rows, note)]


PARTS = {
    "the one-period contract": one_period_contract,
    "the surrender example": surrender_example,
    "allocation": allocation,
    "the mortality margin": mortality_margin,
    "calls with jumps": calls,
    "capital with jumps": capital_with_jumps,
}
