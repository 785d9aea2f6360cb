"""Armel and Planchet's paper on CIR++ and CIR2++, and its best estimates on `paper-2017`."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace

from alm.analysis.sensitivities.grids import GridSpread
from alm.projection.execution import Execution
from alm.valuation.results import Valuation
from alm.valuation.value import value_fund
from esg.curves.curve import Curve
from esg.generator.simulation import Simulation
from esg.rates.model import RateModel
from esg.rates.rate_settings import RateSettings
from euroalm.reproduction.armel_planchet.cir_fits import (
    EXAMPLE,
    one_factor_fits,
    refit,
    two_factor_fits,
)
from euroalm.reproduction.armel_planchet.cir_laws import chi_squares, moments
from euroalm.reproduction.armel_planchet.published import (
    AMOUNTS,
    CIR2_VALUES,
    CIR_VALUES,
    MARKETS,
    Market,
    published_cir,
    published_cir2,
)
from euroalm.reproduction.armel_planchet.tuned_funds import CLOSER_FUND, closer_fund
from euroalm.reproduction.sampling import Effort, jointly
from euroalm.study.study import Study
from reports.papers import findings
from reports.papers.results import PaperTable
from reports.papers.rows import PaperRow, beside, checked, read_printed

CITATION = (
    "K. Armel and F. Planchet, Utilisation de modèles de taux de type CIR pour évaluer la valeur "
    "économique des contrats d'épargne participatifs ?, version 2.0, 14 November 2020."
)
# Table 5.
CIR2_EQUITY_VOLATILITY = 0.1025
# Table 8: the models that each line adds to those above it, and its `_STATISTICS`.
SPREADS = {
    "CIR++ and CIR2++": ((), ("0.77%", "90.54 M", "92.37 M", "2.00%")),
    "With Hull-White and G2++": (("hull-white", "g2++"), ("1.13%", "87.48 M", "92.37 M", "5.38%")),
    "With the LMM too": (("lmm",), ("1.06%", "87.48 M", "92.37 M", "5.38%")),
}
Published = Callable[[Market, Curve], RateModel]
_STATISTICS = ("deviation over mean", "minimum", "maximum", "range over mean")


def _value(study: Study, rates: RateModel, effort: Effort) -> Valuation:
    assert isinstance(study.source, Simulation)
    source = replace(study.source, economy=replace(study.economy, rates=rates))
    return value_fund(study.fund, source, Execution(effort.threads))


def _statistics(values: Sequence[float]) -> list[float]:
    found = GridSpread.of(values, 0, 0, 0)
    return [
        found.deviation_over_mean or 0,
        found.minimum,
        found.maximum,
        found.range_over_mean or 0,
    ]


def _amounts(market: Market, printed: Sequence[str], result: Valuation) -> list[PaperRow]:
    return [
        beside(f"{market}: {name}", figure, result.estimate(key))
        for (key, name), figure in zip(AMOUNTS.items(), printed, strict=True)
    ]


def _found(rows: Sequence[PaperRow]) -> str:
    totals = findings.column(rows, "best estimate")
    return f"{findings.levels('The best estimate', totals)} {findings.ranges(totals)}"


def best_estimates(effort: Effort) -> list[PaperTable]:
    study, markets, tables, results = effort.study(EXAMPLE), effort.some(MARKETS), [], []
    two_factors = study.with_values({"equity.volatility": CIR2_EQUITY_VOLATILITY})
    note = (
        "The paper's portfolio is private. This is the invented fund of paper-2017, of the same "
        "size, with the published parameters."
    )
    families: list[tuple[str, Study, Published, dict[Market, list[str]]]] = [
        ("Table 6, the best estimate under CIR++", study, published_cir, CIR_VALUES),
        ("Table 7, the best estimate under CIR2++", two_factors, published_cir2, CIR2_VALUES),
    ]
    for title, own, model, published in families:
        rows = []
        for market in markets:
            results.append(_value(own, model(market, study.curve), effort))
            rows += _amounts(market, published[market], results[-1])
        tables.append(PaperTable(title, rows, f"{note} {_found(rows)}", grid=True))

    lines = [*CIR_VALUES.values(), *CIR2_VALUES.values()]
    theirs = _statistics([read_printed(line[-1])[0] for line in lines])
    arithmetic = [
        checked(name.capitalize(), printed, found)
        for name, printed, found in zip(
            _STATISTICS, SPREADS["CIR++ and CIR2++"][1], theirs, strict=True
        )
    ]
    rows = []
    for label, (added, line) in SPREADS.items():
        for other in map(RateSettings.model_class, added):
            results += [_value(study, refit(other, m, study.curve).rates, effort) for m in markets]
        estimates = zip(_STATISTICS, line, jointly(_statistics, results), strict=True)
        rows += [beside(f"{label}: {name}", printed, found) for name, printed, found in estimates]
    note = "The paper prints no parameters for the other models, which are fitted to the stand-ins."
    return [
        *tables,
        PaperTable("Table 8, its first line from the printed tables 6 and 7", arithmetic),
        PaperTable("Table 8, the spread of best estimates", rows, note, grid=True),
    ]


def on_the_closer_fund(effort: Effort) -> list[PaperTable]:
    study, rows = closer_fund(effort.study(EXAMPLE)), []
    for market in effort.some(MARKETS):
        result = _value(study, published_cir(market, study.curve), effort)
        rows += _amounts(market, CIR_VALUES[market], result)
    expenses = findings.levels("The value of expenses", findings.column(rows, "expenses"))
    note = f"{CLOSER_FUND} {_found(rows)} {expenses}"
    return [PaperTable("Table 6 again, on a fund tuned to it", rows, note, grid=True)]


PARTS = {
    "the chi-square approximations": chi_squares,
    "CIR++ fits": one_factor_fits,
    "CIR2++ fits": two_factor_fits,
    "the moments of rates": moments,
    "best estimates by model": best_estimates,
    "a tuned fund": on_the_closer_fund,
}
