"""The Institut des actuaires' note: its model company under each generator (section 6.5)."""

from __future__ import annotations

from collections.abc import Mapping

from alm.solvency.results import Solvency
from esg.sampling.estimator import Estimate
from euroalm.api.scr import scr
from euroalm.reproduction.esg_note.generators import GENERATORS, NOTE_GENERATORS, study_with
from euroalm.reproduction.esg_note.scenarios import scenario_tests
from euroalm.reproduction.sampling import MILLIONS, Effort, error_bars
from reports.papers.results import Panel, PaperChart, PaperTable
from reports.papers.rows import PaperUnit, Verdict, alone, beside

CITATION = (
    "Institut des actuaires, guidance note on economic scenario generators, by the working group "
    "led by A. Mourens and M. Donio, section 6."
)
# EIOPA's adjustment for the euro at 28 February 2017.
CURVES = {"without VA": 0.0, "with VA": 0.0014}
_PATHS = 1024
_PAIRS = [
    ("G2++ BS 1", "DDLMM BS 1"),
    ("HW BS", "DDLMM BS 1"),
    ("LMM SVJD", "DDLMM SVJD"),
    ("LMM+ SVJD 1", "DDLMM SVJD"),
    ("DDLMM SVJD", "DDLMM BS 1"),
    ("G2++ BS 2", "G2++ BS 1"),
]
_RATIO = PaperUnit(1, "%")
_UNITS = {
    "best estimate": MILLIONS,
    "time value": MILLIONS,
    "SCR": MILLIONS,
    "coverage": _RATIO,
    "note's ratio": _RATIO,
}
Figures = Mapping[str, Estimate]


def figures_of(result: Solvency) -> Figures:
    """The note's ratio has neither a risk margin nor operational risk. Its error is scaled."""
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


def _chart(results: Mapping[str, Mapping[str, Figures]]) -> PaperChart:
    panels = []
    for figure, title, scale, percent in [
        ("time value", "Time value of options, millions of euros", 1e6, ""),
        ("coverage", "Coverage of the SCR", 1, "x"),
    ]:
        dots = [
            error_bars(curve, [each[figure] for each in found.values()], list(found), scale)
            for curve, found in results.items()
        ]
        panels.append(Panel(title, "", "", dots, percent))
    return PaperChart("6.5.2. Bars are two standard errors on each side.", panels)


def _range(results: Mapping[str, Mapping[str, Figures]]) -> PaperTable:
    rows = []
    for curve, found in results.items():
        names = [name for name in found if name in NOTE_GENERATORS and not name.endswith(" 2")]
        ratios = [found[name]["note's ratio"] for name in names]
        low, high = min(ratios), max(ratios)
        span = Estimate(high.value - low.value, high.standard_error + low.standard_error)
        rows += [
            beside(f"{curve}: lowest", "155%", low),
            beside(f"{curve}: highest", "165%", high),
            beside(f"{curve}: range", "10%", span),
        ]
    note = (
        "The note's ratio over its six pairs of models, without the stand-ins for its sets 2. It "
        "does not say whether its range is with the VA. The range's error is an upper bound."
    )
    return PaperTable("6.5.2, the range of coverage", rows, note, grid=True)


def _costs(solved: Mapping[str, Mapping[str, Solvency]]) -> PaperTable:
    rows = [
        alone(
            f"{first} less {second}: {curve}",
            found[first].valuation.change_from(found[second].valuation),
            MILLIONS,
            Verdict.OTHER_DATA,
        )
        for first, second in _PAIRS
        for curve, found in solved.items()
        if first in found and second in found
    ]
    note = (
        "Gaps in the time value of options. The note finds that the Gaussian models cost the most, "
        "that the LMM costs the least, and that its two G2++ sets give similar results."
    )
    for curve, found in solved.items():
        own = [name for name in found if name in NOTE_GENERATORS]
        ranked = [name for _, name in sorted((found[n].valuation.best_estimate, n) for n in own)]
        note += f" Here, {curve}, {ranked[-1]} costs the most and {ranked[0]} the least."
    return PaperTable("6.5.2 and 6.5.3, what the choice of model costs", rows, note, grid=True)


def model_company(effort: Effort) -> list[PaperTable]:
    solved: dict[str, dict[str, Solvency]] = {curve: {} for curve in CURVES}
    for name in effort.some(list(GENERATORS)):
        effort.tell(name)
        study = study_with(GENERATORS[name], effort)
        for curve, adjustment in CURVES.items():
            keys = {
                "curve.volatility_adjustment": adjustment,
                "run.scenarios": effort.paths(_PATHS),
            }
            own = study.with_values(keys)
            solved[curve][name] = scr(own, threads=effort.threads, va_impact=False)
    results = {
        curve: {name: figures_of(result) for name, result in found.items()}
        for curve, found in solved.items()
    }
    notes = [
        f"The fund is market-2017, on {effort.paths(_PATHS):,} scenarios. It has the note's "
        "liabilities and invented assets, as the note gives its own, and its results, only as "
        "pictures. Coverage is by the whole standard formula. The note's ratio leaves out the risk "
        "margin and operational risk, as the note does; it keeps the small modules that the note "
        "drops, and its error is approximate.",
        "With a volatility adjustment of 14 bp, and the models fitted again on that curve.",
    ]
    tables: list[PaperTable] = []
    for (curve, found), note in zip(results.items(), notes, strict=True):
        rows = [
            alone(f"{name}: {figure}", estimate, _UNITS[figure], Verdict.OTHER_DATA)
            for name, figures in found.items()
            for figure, estimate in figures.items()
        ]
        charts = [] if tables else [_chart(results)]
        tables.append(
            PaperTable(f"6.5.2, the model company {curve}", rows, note, charts, grid=True)
        )
    return [*tables, _range(results), _costs(solved)]


PARTS = {"scenarios": scenario_tests, "the model company": model_company}
