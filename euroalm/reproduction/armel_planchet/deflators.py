"""Armel and Planchet's deflator paper, on the invented fund of `paper-2017-deflator`."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np

from alm.analysis.comparison import Comparison, expected
from esg.real_world.deflated_prices import deflated_prices
from esg.real_world.excess_return import implied_risk_price
from esg.sampling.estimator import Estimate
from euroalm.api.compare import compare
from euroalm.reproduction.armel_planchet.published import (
    AMOUNTS,
    CIR_VALUES,
    Market,
    by_market,
    published_cir,
)
from euroalm.reproduction.armel_planchet.tuned_funds import (
    CLOSER_FUND,
    INDEX_RETURNS,
    closer_fund,
    with_index_returns,
)
from euroalm.reproduction.sampling import MILLIONS, Effort, error_bars
from euroalm.study.study import Study
from reports.papers import findings
from reports.papers.results import ChartSeries, Panel, PaperChart, PaperTable
from reports.papers.rows import PaperRow, PaperUnit, alone, beside, checked, claimed, read_printed

CITATION = (
    "K. Armel and F. Planchet, article on valuing participating savings contracts with real-world "
    "CIR++ scenarios and a deflator."
)
EXAMPLE = "paper-2017-deflator"
# Table 3.
RISK_PRICES = by_market("%", "-0.70", "-1.36", "-2.58", "-3.30", "-4.09", "-5.68")
# Table 4: the `AMOUNTS` under P.
VALUES = by_market(
    " M",
    "78.77 7.97 86.74",
    "78.48 7.84 86.32",
    "77.33 7.71 85.03",
    "78.17 7.72 85.89",
    "77.95 7.72 85.67",
    "78.24 7.81 86.05",
)
# Table 5: the duration of guaranteed flows under Q and under P, and the gap.
DURATIONS = by_market(
    "", "8.2 9.0 0.8", "8.2 9.1 1.0", "8.1 9.3 1.1", "8.2 9.2 1.0", "8.2 9.2 0.9", "8.4 9.0 0.5"
)


def risk_prices(effort: Effort) -> list[PaperTable]:
    curve = effort.study(EXAMPLE).curve
    rows = [
        checked(
            str(market), printed, implied_risk_price(published_cir(market, curve).factor, 0.027)
        )
        for market, (printed,) in RISK_PRICES.items()
    ]
    note = "From a long-run excess return of 2.7%. Of two roots, the paper takes that nearer zero."
    return [PaperTable("Table 3, the price of risk lambda", rows, note)]


def martingale_tests(effort: Effort) -> list[PaperTable]:
    study = effort.study(EXAMPLE).under("P")
    rows, panels = [], []
    for number, test in enumerate(deflated_prices(study.source, study.settings.horizon), 1):
        name = f"Test {number}, {test.name}"
        last = Estimate(*np.round([test.mean, test.standard_error] / test.expected, 9)[:, -1])
        label = f"{name} (by construction)" if test.by_construction else name
        rows.append(claimed(label, "100.0%", last, test.passed))
        # Rounded, so that a product that is 1 on every path is drawn flat.
        gap = (test.mean / test.expected - 1).round(9)
        reach = (2 * test.standard_error / test.expected).round(9)
        lines = [
            ChartSeries("Mean deflated price", test.years, gap, band=(gap - reach, gap + reach)),
            ChartSeries("Today's price", test.years, 0 * gap, "reference"),
        ]
        panels.append(Panel(name, "Year", "", lines, "y"))
    note = (
        "The mean deflated price in year 20 over today's, for caps with a shift of 1%. The paper "
        f"shows graphs. A test passes within {test.tolerance:.1f} standard errors in every year. "
        "Its risky asset is 1 / deflator, so the fifth holds on every path and proves nothing."
    )
    caption = "Figures 1 to 5, as gaps to today's price. Bands are two standard errors each way."
    chart = PaperChart(caption, panels)
    return [PaperTable("3.2.3, the five martingale tests", rows, note, [chart])]


def _compared(study: Study, effort: Effort) -> dict[Market, Comparison]:
    results = {}
    for market in effort.some(list(VALUES)):
        parameters = published_cir(market, study.curve).parameters
        changed = study.with_values({f"rates.{key}": value for key, value in parameters.items()})
        results[market] = compare(changed, threads=effort.threads)
    return results


def _gap(market: Market, result: Comparison) -> PaperRow:
    under_p, under_q = (read_printed(each[market][-1])[0] for each in (VALUES, CIR_VALUES))
    gap = Estimate(result.gap, result.gap_standard_error)
    return beside(f"{market}: P less Q", MILLIONS.show(under_p - under_q), gap)


def best_estimates(effort: Effort) -> list[PaperTable]:
    results = _compared(effort.study(EXAMPLE), effort)
    rows = [
        beside(f"{market}: {name}", printed, results[market].p.estimate(key))
        for market in results
        for (key, name), printed in zip(AMOUNTS.items(), VALUES[market], strict=True)
    ]
    note = (
        "The paper's portfolio is private. This is the invented fund of paper-2017, of the same "
        "size, with the published parameters and the paper's risky asset. "
        + findings.levels("The best estimate", findings.column(rows, "best estimate"))
    )
    return [
        PaperTable("Table 4, the best estimate under P", rows, note, grid=True),
        _gaps(results),
        _flows(results),
    ]


def _gaps(results: Mapping[Market, Comparison]) -> PaperTable:
    rows: list[PaperRow] = []
    steps: dict[str, list[Estimate]] = {}
    for market, result in results.items():
        rows.append(_gap(market, result))
        for step in result.attribution:
            change = Estimate(step.change, step.standard_error)
            name = step.name.replace(".", " ")
            steps.setdefault(name, []).append(change)
            rows.append(alone(f"{market}: {name}", change, PaperUnit(3, " M")))
    note = (
        "The published gap is table 4 less the companion paper's table 6, and the paper puts it "
        "down to lapses. But the two papers use different risky assets. Here equity and then "
        "property take the paper's under Q, and only then does the measure change. "
        f"{findings.zero('That last step', findings.column(rows, 'change of measure'))} "
        f"{findings.signs('P less Q', findings.column(rows, 'P less Q'))}"
    )
    names = list(map(str, results))
    dots = [error_bars(name, changes, names, 1e6) for name, changes in steps.items()]
    panel = Panel("", "Change in the best estimate, millions of euros", "", dots)
    chart = PaperChart("The steps from Q to P. Bars are two standard errors on each side.", [panel])
    return PaperTable("Table 4 against Q, the gap attributed", rows, note, [chart], grid=True)


def _flows(results: Mapping[Market, Comparison]) -> PaperTable:
    rows, flows, rates = [], [], []
    for market, result in results.items():
        found = {
            f"under {side.measure}": Estimate(
                side.duration.guaranteed, side.standard_errors["guaranteed_duration"]
            )
            for side in (result.q, result.p)
        }
        found["gap"] = result.duration_gap()
        for (name, years), printed in zip(found.items(), DURATIONS[market], strict=True):
            rows.append(beside(f"{market}: {name}", printed, years))
        change = (expected(result.p) - expected(result.q))[:, 0] / 1e6
        dates = np.arange(len(change) + 1)
        flows.append(ChartSeries(str(market), dates[1:-1], change[:-1]))
        rates.append(ChartSeries(str(market), dates, result.health.mean_rate))
    rates.append(ChartSeries("forward rate", dates, result.health.forward_rate, "reference"))
    note = (
        "In years. Expected flows and their duration do depend on the measure. "
        + findings.signs("The gap", findings.column(rows, "gap"))
    )
    below = [100 * (r.health.forward_rate - r.health.mean_rate)[-1] for r in results.values()]
    panels = [
        Panel("Guaranteed flows before the horizon, P less Q", "Year", "Millions of euros", flows),
        Panel("Mean one-year rate under P", "Year", "", rates, "y"),
    ]
    caption = (
        "With the paper's prices of risk, the forward rate less the mean one-year rate ends at "
        f"{min(below):.1f} to {max(below):.1f} points."
    )
    chart = PaperChart(caption, panels)
    return PaperTable("Table 5, the duration of guaranteed flows", rows, note, [chart], grid=True)


def on_tuned_funds(effort: Effort) -> list[PaperTable]:
    study = effort.study(EXAMPLE)
    cases = [
        ("a fund tuned to the levels under Q", CLOSER_FUND, closer_fund(study)),
        ("an expected rate tuned to the gap's sign", INDEX_RETURNS, with_index_returns(study)),
    ]
    return [_tuned(name, about, _compared(own, effort)) for name, about, own in cases]


def _tuned(name: str, about: str, results: Mapping[Market, Comparison]) -> PaperTable:
    rows = []
    for market, result in results.items():
        under_q, years = result.q.estimate("best_estimate"), result.q.duration.guaranteed
        duration = Estimate(years, result.q.standard_errors["guaranteed_duration"])
        rows += [
            beside(f"{market}: under Q", CIR_VALUES[market][-1], under_q),
            _gap(market, result),
            beside(f"{market}: duration", DURATIONS[market][0], duration),
            beside(f"{market}: its gap", DURATIONS[market][-1], result.duration_gap()),
        ]
    said = [
        about,
        findings.ranges(findings.column(rows, "under Q")),
        findings.signs("P less Q", findings.column(rows, "P less Q")),
        findings.signs("The gap in the guaranteed duration", findings.column(rows, "its gap")),
    ]
    return PaperTable(f"Tables 4 and 5 again, with {name}", rows, " ".join(said), grid=True)


PARTS = {
    "the price of risk": risk_prices,
    "martingale tests": martingale_tests,
    "six funds under P and Q": best_estimates,
    "two tuned funds": on_tuned_funds,
}
