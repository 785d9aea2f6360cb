"""The Institut des actuaires' note: its model company under each generator (section 6.5)."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np

from alm.solvency.results import Solvency
from esg.estimator import Estimate
from euroalm.api.scr import scr
from euroalm.reproduction.note_generators import GENERATORS, NOTE_GENERATORS, study_with
from euroalm.reproduction.note_scenarios import scenario_tests
from euroalm.reproduction.sampling import MILLIONS, Effort
from reports.papers.results import Chart, Panel, Series, Table
from reports.papers.rows import Unit, Verdict, alone, beside

CITATION = (
    "Institut des actuaires, guidance note on economic scenario generators, by the working group "
    "led by A. Mourens and M. Donio, section 6."
)
# EIOPA's adjustment for the euro at 28 February 2017.
CURVES = {"without VA": 0.0, "with VA": 0.0014}
_RATIO = Unit(1, "%")
_UNITS = {
    "best estimate": MILLIONS,
    "time value": MILLIONS,
    "SCR": MILLIONS,
    "coverage": _RATIO,
    "note's ratio": _RATIO,
}
Figures = Mapping[str, Estimate]


def figures_of(result: Solvency) -> Figures:
    """The note's ratio has neither a risk margin nor operational risk. Its error is coverage's."""
    errors, valuation = result.standard_errors, result.valuation
    simplified = (result.own_funds + result.risk_margin) / (result.scr - result.operational)
    widening = result.scr / (result.scr - result.operational)
    found = [
        (valuation.best_estimate, valuation.standard_error),
        (valuation.time_value_of_options, valuation.standard_error),
        (result.scr, errors["scr"]),
        (result.coverage_ratio, errors["coverage_ratio"]),
        (simplified, widening * errors["coverage_ratio"]),
    ]
    return {name: Estimate(*each) for name, each in zip(_UNITS, found, strict=True)}


def _chart(results: Mapping[str, Mapping[str, Figures]]) -> Chart:
    panels = []
    for figure, title, scale, percent in [
        ("time value", "Time value of options, millions of euros", 1e6, ""),
        ("coverage", "Coverage of the SCR", 1, "x"),
    ]:
        dots = []
        for curve, found in results.items():
            size, error = np.array([each[figure] for each in found.values()]).T / scale
            band = size - 2 * error, size + 2 * error
            dots.append(Series(curve, size, list(found), "points", band))
        panels.append(Panel(title, "", "", dots, percent))
    return Chart("6.5.2. Bars are two standard errors on each side.", panels)


def _findings(results: Mapping[str, Mapping[str, Figures]]) -> Table:
    rows = []
    for curve, found in results.items():
        own = {name: figures for name, figures in found.items() if name in NOTE_GENERATORS}
        low, *_, high = sorted([each["note's ratio"] for each in own.values()] * 2)
        span = Estimate(high.value - low.value, high.standard_error + low.standard_error)
        for name, printed, figure in [
            ("lowest", "155%", low),
            ("highest", "165%", high),
            ("range", "10%", span),
        ]:
            rows.append(beside(f"{curve}: {name}", printed, figure))
    note = (
        "The note's ratio over its nine generators. It does not say whether its range is with the "
        "VA. The error of the range is an upper bound."
    )
    return Table("6.5.2, the range of coverage", rows, note, grid=True)


def model_company(effort: Effort) -> list[Table]:
    results: dict[str, dict[str, Figures]] = {curve: {} for curve in CURVES}
    for name in effort.some(list(GENERATORS)):
        effort.tell(name)
        study = study_with(GENERATORS[name], effort)
        for curve, adjustment in CURVES.items():
            adjusted = study.with_values({"curve.volatility_adjustment": adjustment})
            results[curve][name] = figures_of(scr(adjusted, threads=effort.threads))
    notes = [
        "The fund is market-2017: the note's liabilities, with invented assets, since its own are "
        "given only as a picture, as are its results. Coverage is by the whole standard formula. "
        "The note's ratio leaves out the risk margin and operational risk, as the note does; it "
        "keeps the small modules that the note drops, and its error is approximate.",
        "With a volatility adjustment of 14 bp, and the models fitted again on that curve.",
    ]
    tables = []
    for (curve, found), note in zip(results.items(), notes, strict=True):
        rows = [
            alone(f"{name}: {figure}", estimate, _UNITS[figure], Verdict.OTHER_DATA)
            for name, figures in found.items()
            for figure, estimate in figures.items()
        ]
        charts = [] if tables else [_chart(results)]
        tables.append(Table(f"6.5.2, the model company {curve}", rows, note, charts, grid=True))
    return [*tables, _findings(results)]


PARTS = {"scenarios": scenario_tests, "the model company": model_company}
