"""What each section holds, in order. The page and the workbook both follow it."""

from __future__ import annotations

from esg.scenarios.paths import INDICES
from reports.document.figures import calibration as calibration_figures
from reports.document.figures import comparison as comparison_figures
from reports.document.figures import fund as fund_figures
from reports.document.figures import market as market_figures
from reports.document.figures import portfolio as portfolio_figures
from reports.document.figures import solvency as solvency_figures
from reports.document.figures.convergence import convergence, leakage
from reports.document.figures.sensitivities import coverage_changes, tornado
from reports.document.layout import outlook_contents
from reports.document.layout.blocks import Blocks, Placed, ReportChart, chart, sheets
from reports.document.results import ReportResults
from reports.document.tables import (
    calibration,
    comparison,
    coverage,
    fund,
    market,
    portfolio,
    segregated,
    sensitivities,
    solvency,
    validation,
)
from reports.document.tables.cells import ReportTable
from reports.wording.language import Language

SHOWN_YEARS = (1, 2, 3, 5, 10, 15, 20, 30, 40, 50)
# What a martingale test is of, by the code of its name. It chooses the caption.
_MARTINGALES = {"common.name.deflator": "deflator"} | {f"common.name.{n}": "asset" for n in INDICES}


def _portfolio(report: ReportResults, say: Language) -> Blocks:
    if report.guarantees.any():
        yield chart(portfolio_figures.guarantees, report)
    yield chart(portfolio_figures.assets, report)
    yield chart(portfolio_figures.products, report.valuation)
    yield portfolio.books(report, say)
    yield segregated.books(report.ledger, say)
    yield segregated.values(report.valuation, say)
    yield portfolio.products(report, say)
    yield portfolio.assumptions(report, say)
    yield from sheets(portfolio.assets(report, say), portfolio.guarantees(report, say))


def _curve(report: ReportResults, say: Language) -> Blocks:
    yield chart(market_figures.curve, report.curve)
    yield Placed(market.curve(report.curve, say, SHOWN_YEARS), on_page=True)
    yield from sheets(market.curve(report.curve, say))


def _calibration(report: ReportResults, say: Language) -> Blocks:
    result = report.calibration
    assert result is not None
    for index in [*([None] if result.quotes else []), *result.indices]:
        for draw in (calibration_figures.calibration_fit, calibration_figures.calibration_errors):
            yield chart(draw, result, index, key=draw.__name__ + "_index" * bool(index))
    if result.credit:
        yield chart(calibration_figures.credit_spreads, result)
    yield calibration.parameters(result, say)
    yield calibration.fit(result, say)
    yield calibration.credit_fit(result, say)
    yield from sheets(*calibration.repricing(result, say), calibration.credit_spreads(result, say))


def _scenarios(report: ReportResults, say: Language) -> Blocks:
    for name, found in report.fans.items():
        key = "fan_index" if name in INDICES else f"fan_{name}"
        if (found.percentiles[:, -1] - found.percentiles[:, 0]).max() > 1e-12:
            yield chart(market_figures.fan, report.fans, name, key=key)
        yield from sheets(market.fan(name, found, say))
    yield market.spreads(report.fans, say)


def _validation(report: ReportResults, say: Language) -> Blocks:
    result = report.validation
    assert result is not None
    yield validation.tests(result, say)
    yield validation.uncovered(result, say)
    yield validation.market(result, say)
    yield validation.leaks(result, say)
    yield validation.adjustments(result, say)
    for name, test in market_figures.yearly_tests(result).items():
        varies = any(point.standard_error > 1e-9 for point in test.points)
        kind = _MARTINGALES.get(test.name.code, "bond")
        is_of_returns = test.name.code == "validation.name.year_by_year"
        if not test.passed or (varies and not is_of_returns) or kind == "deflator":
            yield chart(market_figures.martingale, result, name, key=f"martingale_{kind}")
    yield validation.not_tested(result, say)
    yield validation.volatilities(result, say, quoted=False)
    yield from sheets(validation.test_points(result, say), validation.rate_shares(result, say))
    yield from sheets(*validation.options(result, say))
    yield from sheets(validation.volatilities(result, say, quoted=True))


def _cash_flows(report: ReportResults, say: Language) -> Blocks:
    result = report.valuation
    yield chart(fund_figures.cash_flows, result)
    yield chart(fund_figures.run_off, result)
    yield fund.valuation(result, say)
    yield fund.durations(result, say)
    yield from sheets(*fund.cash_flows(result, say), *segregated.yearly(result, say))


def _crediting(report: ReportResults, say: Language) -> Blocks:
    result = report.valuation
    yield chart(fund_figures.credited_rates, result)
    if fund_figures.mean_account(result, "ppb").any():
        yield chart(fund_figures.ppb, result)
    yield chart(fund_figures.lapses, result)
    yield Placed(fund.crediting(result, say, SHOWN_YEARS), on_page=True)
    yield from sheets(fund.crediting(result, say))


def _compare(report: ReportResults, say: Language) -> Blocks:
    result = report.comparison
    assert result is not None
    yield comparison.measures(result, say)
    yield segregated.measures(result, say)
    yield chart(comparison_figures.attribution, result)
    yield comparison.attribution(result, say)
    yield chart(comparison_figures.flows_by_measure, result)
    yield chart(comparison_figures.credited_rate_fan, result)
    yield chart(comparison_figures.strains, result)
    yield comparison.strains(result, say)
    yield comparison.deflated_prices(result, say)
    yield Placed(comparison.deflator(result, say, SHOWN_YEARS), on_page=True)
    yield from sheets(*comparison.by_year(result, say), comparison.deflator(result, say))


def _sensitivities(report: ReportResults, say: Language) -> Blocks:
    result = report.sensitivities
    assert result is not None
    for of in ("best_estimate", "own_funds") if result.rows else ():
        yield chart(tornado, result, of, key=f"tornado_{of}")
    yield sensitivities.sensitivities(result, say)
    yield segregated.changes(result, say)
    yield sensitivities.effective_durations(result, say)
    for grid in result.grids.values():
        yield Placed(sensitivities.grid(grid, say), on_page=True)
        yield from sheets(sensitivities.grid(grid, say, with_expenses=True))
        yield sensitivities.grid_spread(grid, say)
    yield sensitivities.skipped(result, say)


def _scr(report: ReportResults, say: Language) -> Blocks:
    results = report.solvency
    for result in results.values():
        yield chart(solvency_figures.scr_waterfall, result, *results.values())
    yield solvency.capital(results, say)
    for result in results.values():
        yield solvency.tiers(result, say)
    yield chart(solvency_figures.scr_modules, results, False, key="scr_modules_gross")
    yield chart(solvency_figures.scr_modules, results, True, key="scr_modules_net")
    for result in results.values():
        yield solvency.modules(result, say)
        if result.funds:
            yield solvency.fund_losses(result, say)
    yield solvency.notes(results, say)
    for result in results.values():
        yield from sheets(*solvency.templates(result, say))


def _coverage(report: ReportResults, say: Language) -> Blocks:
    result = report.coverage
    assert result is not None
    if result.rows:
        yield chart(coverage_changes, result)
    yield Placed(coverage.shocks(result, say), on_page=True)
    yield from sheets(coverage.shocks(result, say, whole=True))
    for grid in result.grids.values():
        yield Placed(coverage.grid(grid, say), on_page=True)
        yield from sheets(coverage.grid(grid, say, whole=True))
    yield coverage.reverse(result, say)
    yield sensitivities.skipped(result, say)


def _convergence(report: ReportResults, say: Language) -> Blocks:
    yield chart(convergence, report.valuation)
    yield chart(leakage, report.valuation)
    yield fund.precision(report.valuation, say)
    yield from sheets(fund.convergence(report.valuation, say))


_SECTIONS = {
    "portfolio": _portfolio,
    "curve": _curve,
    "calibration": _calibration,
    "scenarios": _scenarios,
    "validation": _validation,
    "cash-flows": _cash_flows,
    "crediting": _crediting,
    "compare": _compare,
    "sensitivities": _sensitivities,
    "scr": _scr,
    "coverage": _coverage,
    "capital": outlook_contents.capital,
    "orsa": outlook_contents.orsa,
    "allocate": outlook_contents.allocate,
    "convergence": _convergence,
}


def blocks_of(
    section: str, report: ReportResults, say: Language, on_page: bool
) -> list[ReportChart | ReportTable]:
    """A section's figures and tables for the page, or its tables for the workbook.

    A table with no row is left out.
    """
    found: list[ReportChart | ReportTable] = []
    for block in _SECTIONS[section](report, say):
        item, is_wanted = (
            (block.table, block.on_page == on_page) if isinstance(block, Placed) else (block, True)
        )
        if is_wanted and (on_page if isinstance(item, ReportChart) else item.rows):
            found.append(item)
    return found
